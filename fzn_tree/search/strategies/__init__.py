"""The strategies of free search. solve/portfolio.py says when each starts, and with what share.

`dives` branches plainly. `local`, `annealing` and `jump` have the engine complete what local/
suggests. `neighbourhoods` (with `regions` and `rescheduling`) and `network_parts` search round the
incumbent. `relaxed` and `cores` (with `reformulation` and `penalties`) raise the bound. `probing`
and `symmetry` presolve at the root. `on_restart` stands in for them all where the model steers.
"""
