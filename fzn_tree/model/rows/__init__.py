"""The linear rows, clauses and at-most-ones that a model's constraints state or imply."""
