"""Feasibility jump: local search on a model's linear rows, led by what they are broken by.

`features` and `sums` spell the rows in few variables, and `search` runs the `walk` on them.
"""
