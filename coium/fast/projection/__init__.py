"""The projected database of an itemset: its two row layouts, and how a child is made from its parent."""
