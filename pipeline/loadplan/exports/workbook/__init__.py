"""The standard workbook: a document whose class sheets recompute the forecast with live formulas."""
