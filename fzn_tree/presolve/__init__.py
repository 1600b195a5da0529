"""What follows from a model before any engine exists."""
