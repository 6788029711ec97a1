"""The assets of the uncertainty subject."""
