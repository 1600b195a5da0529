"""Graph algorithms that know nothing of the solver."""
