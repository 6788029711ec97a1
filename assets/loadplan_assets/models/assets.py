"""The assets of the models subject."""
