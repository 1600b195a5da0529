"""Seeded models that write a graph by hand, or nearly do, each around a planted solution."""
