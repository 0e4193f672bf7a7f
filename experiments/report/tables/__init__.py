"""Every table of the report. Each function takes all the cells, and gives no rows if none concern it."""
