"""The algorithms that the paper compares CoIUM with."""
