"""Shrink the graph of a tree whose variables occur only in its cost."""
