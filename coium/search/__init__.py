"""What miners share: the item order, the correlation tests, the stack and Ctrl-C."""
