"""Deciding what to build, building it, and keeping the results."""
