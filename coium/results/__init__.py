"""The buffer in which miners collect results, and their order."""
