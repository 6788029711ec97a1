"""The models subject."""
