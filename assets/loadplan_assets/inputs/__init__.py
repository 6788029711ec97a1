"""The study's files, read as people really save them, into checked tables."""
