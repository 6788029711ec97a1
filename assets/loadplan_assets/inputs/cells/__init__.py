"""What a cell means: a name, a unit, a number, a date or a time."""
