"""The forecast as workbooks, CSV and Parquet."""
