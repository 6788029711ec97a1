"""The net results, after layers, and their bands."""
