"""Months, days and hours in a time zone, their holidays, and the sun."""
