"""Which variable to decide next, and which value to try."""
