"""The assets of the peak subject."""
