"""From studies to the runs that they need."""
