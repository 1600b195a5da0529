"""The LP in integers: exact rows, a simplex that suggests multipliers, and what follows from them.

A `Programme` pools the rows, and the `WorkingSet` is the part that the simplex holds. A
`Certificate` infers, and `Branching` decides. `real/` shares `driver.py`, `simplex.py` and
`highs.py`.
"""
