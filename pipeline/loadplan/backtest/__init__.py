"""Forecasts from past origins, through the same graph, scored against what happened."""
