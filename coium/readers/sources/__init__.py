"""Where rows come from: files, archives, workbooks and DataFrames."""
