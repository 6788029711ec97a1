"""Customer classes: their names, the settings that name them, and their tables as arrays."""
