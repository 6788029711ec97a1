"""The assets of the review subject."""
