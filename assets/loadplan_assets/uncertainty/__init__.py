"""The uncertainty subject."""
