"""Results and databases as people and other programs read them: tables, files and plots."""
