"""The drivers subject."""
