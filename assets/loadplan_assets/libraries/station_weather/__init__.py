"""Stations' temperatures and degree days, weighted into a class's or the system's."""
