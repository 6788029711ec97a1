"""Economic drivers and real prices, by month, through history and each scenario."""
