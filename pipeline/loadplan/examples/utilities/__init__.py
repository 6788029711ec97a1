"""One made-up utility a module: its known truth, and the input files that follow from it."""
