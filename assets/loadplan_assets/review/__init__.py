"""The review subject."""
