"""Code that several subjects need. It declares no steps, and imports no subject."""
