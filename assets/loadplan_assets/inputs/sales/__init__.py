"""Monthly sales: their layouts, their totals, and the checks on each class's run of bills."""
