"""Yearly or dated assumptions as a value for each month."""
