"""The assets of the inputs subject."""
