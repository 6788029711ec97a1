"""Frozen forecasts: keeping them, and explaining how two forecasts differ."""
