"""The settings of `study.toml`, a module a section."""
