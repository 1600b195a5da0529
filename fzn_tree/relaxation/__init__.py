"""Bounds on the objective, and the branching that follows them.

`linear/` is the LP in integers, `cuts/` has its separators, and `real/` is the LP in doubles.
The files here are the combinatorial bounds on a graph's cost. A `GraphCost` finds a dual solution,
by an arborescence with multipliers (`spanning.py`) or by dual ascent (`steiner.py`). `CostBound`
propagates it as often as `Pacing` allows, and a `Guide` branches toward a `Target` tree.
"""
