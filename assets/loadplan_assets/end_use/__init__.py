"""The end_use subject."""
