"""Read costs out of the canonical model's rows, over the roots of the views (`root_sums.py`).

`costs.py` attaches a combinatorial bound to each cost on a graph. `objective_sum.py` writes the
objective as penalties, for core-guided search and for the choice of a root in `roots.py`.
"""
