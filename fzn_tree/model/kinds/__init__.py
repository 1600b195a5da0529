"""The kinds of constraint, one file a family: their FlatZinc names, and all that readers need."""
