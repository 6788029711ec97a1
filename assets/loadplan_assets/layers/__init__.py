"""The layers subject."""
