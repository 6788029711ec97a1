"""What a reviewer looks at: yearly totals, reasonableness checks, and actuals against budget."""
