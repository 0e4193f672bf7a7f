"""Doing runs: a process for each, its limits and its meters."""
