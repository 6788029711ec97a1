"""The assets of the sales subject."""
