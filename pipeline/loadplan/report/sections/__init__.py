"""The sections of the report. Each turns the database into blocks."""
