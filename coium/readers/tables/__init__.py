"""What all sources share: columns, numbers, labels, headers and roles. A *field* is one value of one row."""
