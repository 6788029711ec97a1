"""The peak subject."""
