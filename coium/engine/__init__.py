"""What every miner shares: compilation, the item order, the Kulc test and the result buffer."""
