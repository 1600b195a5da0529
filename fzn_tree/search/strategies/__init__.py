"""The ways to search, one a file."""
