"""Files as their publishers ship them, each rewritten as a plain table."""
