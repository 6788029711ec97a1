"""The energy subject."""
