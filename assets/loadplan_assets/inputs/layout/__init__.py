"""From a grid to a table: its header, its columns, and what was laid out across it."""
