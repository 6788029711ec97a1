"""Statistically adjusted end-use (SAE) indices: equipment, buildings and their use."""
