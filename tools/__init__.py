"""What `make lint` runs besides the standard linters."""
