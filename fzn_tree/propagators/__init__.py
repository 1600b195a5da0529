"""One explained propagator a file."""
