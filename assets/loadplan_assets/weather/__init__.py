"""The weather subject."""
