"""Each class's models of sales and customers: chosen, fitted, and run for each scenario."""
