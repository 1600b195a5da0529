"""Connectivity that a model writes by hand, restated with the graph constraints that it implies."""
