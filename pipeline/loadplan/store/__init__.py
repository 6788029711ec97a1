"""The published database: writing it safely, and reading it."""
