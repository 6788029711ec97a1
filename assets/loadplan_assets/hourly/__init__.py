"""The hourly subject."""
