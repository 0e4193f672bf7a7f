"""Speed checks for those who work on the code: `python -m benchmarks --help`. They are not installed."""
