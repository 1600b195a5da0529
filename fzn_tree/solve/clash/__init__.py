"""Find a minimal set of constraints that clash, in a model that has no solution."""
