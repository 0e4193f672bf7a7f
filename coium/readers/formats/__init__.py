"""What rows mean: a module for each input format."""
