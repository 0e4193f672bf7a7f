"""The tests of an itemset that need more than its projection: required items, closure and other measures."""
