"""The assets of the energy subject."""
