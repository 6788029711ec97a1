"""The sales subject."""
