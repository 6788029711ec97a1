"""The assets of the drivers subject."""
