"""Load a flat model into an engine, and attach the bounds that its constraints allow.

`dispatch/` hands each constraint to its function in `posters/`. Those write through `views/`, and
leave `records/` on the `Context`. Later, `objective/` finds costs for the combinatorial bounds and
for core-guided search, and `linearisation/` writes the LPs. `conditions.py` translates subproblems.
"""
