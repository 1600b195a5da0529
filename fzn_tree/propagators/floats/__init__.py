"""Float propagators. docs/floats.md gives the meaning that they enforce."""
