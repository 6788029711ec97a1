"""The assets of the layers subject."""
