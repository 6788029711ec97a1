"""The assets of the end_use subject."""
