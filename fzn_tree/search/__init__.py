"""The search in one engine.

`searcher` is the loop that decides, propagates and learns. `diver` makes restarts and dives of it,
and gives their solutions to the `incumbent`. `driver` follows the model's annotations, or has
`free` run the `strategies/`, among which `scheduler` shares the effort. `branching/` picks the
decisions. `subproblems`, `guiding_path` and `exchange` serve a worker, and `float_objective` and
`float_precision` say when two floats differ. `checker` and `debug_solution` observe the engine.
"""
