"""Branching, restarts, optimisation and parallel workers."""
