"""The assets of the weather subject."""
