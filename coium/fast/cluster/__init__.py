"""One search on a Dask cluster. docs/one-job-on-a-cluster.md explains it."""
