"""The fast miner's speed targets that are not cells of a sweep: `python -m experiments.speed`."""
