"""Net sales and energy, and their allocation to rates and counties."""
