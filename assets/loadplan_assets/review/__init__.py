"""The forecast held against history, the last vintage and the budget."""
