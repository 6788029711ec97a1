"""The assets of the hourly subject."""
