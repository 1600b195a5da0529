"""The clause-learning engine: variables, the trail, clauses and conflict analysis."""
