"""The benchmark harness behind `coium-bench`."""
