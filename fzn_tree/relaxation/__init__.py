"""Lower bounds on the cost of a tree, a path or a circuit."""
