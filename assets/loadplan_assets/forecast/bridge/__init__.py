"""The bridge of growth: each class's change in sales, split into its causes."""
