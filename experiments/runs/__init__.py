"""From a config to one record per run, and from the records to runs.csv."""
