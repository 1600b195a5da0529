"""A model's variables as views on the engine's, and the clauses and sums over them."""
