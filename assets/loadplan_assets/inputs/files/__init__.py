"""From a file's bytes to grids of text: delimited text, workbooks and Parquet."""
