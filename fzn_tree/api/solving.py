"""Run a model through the same pipeline as a FlatZinc file."""

from __future__ import annotations

from math import inf
from time import monotonic

from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.solution import Solution
from fzn_tree.options import Options
from fzn_tree.solve.pipeline import Pipeline


def deadline_after(time_limit: float | None) -> float:
    if time_limit is None:
        return inf
    is_number = hasattr(time_limit, "__float__")
    if not (is_number and time_limit >= 0):
        error = ValueError if is_number else TypeError
        raise error(f"time_limit must be a number of seconds, not {time_limit!r}")
    return monotonic() + float(time_limit)


def propagated(model: FlatModel, all_solutions: bool = False) -> Pipeline | None:
    """The model, ready to search; None if propagation alone refutes it."""
    options = Options()
    options.all_solutions = all_solutions
    run = Pipeline(model, options)
    return run if run.propagate() else None


def minimise(model: FlatModel, deadline: float) -> Solution | None:
    """The best solution at the deadline, or the first after it. None if there is no solution."""
    best = None
    for solution in Pipeline(model, Options()).events():
        best = solution or best
        if best and monotonic() >= deadline:
            break
    return best
