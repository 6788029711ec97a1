"""The inputs subject."""
