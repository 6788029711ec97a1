"""Daily weather, its normals, and degree days by meter-read cycle."""
