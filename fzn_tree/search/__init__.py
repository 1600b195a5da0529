"""The search in one engine: its loop, dives and restarts, the incumbent, and a worker's subproblem.

`driver` follows the annotations, or has `free` run the `strategies/` and share the effort
among them. `branching/` picks decisions. `checker` and `witness` observe the engine, for tests.
"""
