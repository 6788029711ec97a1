"""Model and weather errors, 1-in-N peaks and 95% bands."""
