"""Running the fitted class models on any set of variables."""
