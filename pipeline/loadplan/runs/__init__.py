"""A run from end to end: building the steps, here or on workers, and publishing the database and report."""
