"""Feasibility jump: local search on linear rows, led by what they are broken by."""
