"""Run a model through the same pipeline as a FlatZinc file."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Generator
from math import inf
from numbers import Integral
from time import monotonic

from fzn_tree.errors import say
from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.solution import Solution
from fzn_tree.options import MAX_WORKERS, Options
from fzn_tree.solve.pipeline import Pipeline

Report = tuple[Solution | None, int]  # a better solution, if there is one, and the bound

MOST_CONSTRAINTS_HERE = 15_000


class Settings:
    """The keywords that every optimising function takes. Its clock starts here."""

    def __init__(
        self, time_limit: float | None, workers: int, progress: bool, client: object = None
    ) -> None:
        self.started = monotonic()
        self.deadline = self.started + seconds(time_limit)
        self.workers = whole_number(workers, "workers", 1)
        if self.workers > MAX_WORKERS:
            raise ValueError(f"workers must be at most {MAX_WORKERS}, not {workers!r}")
        if progress not in (True, False):
            raise TypeError(f"progress must be True or False, not {progress!r}")
        self.progress = progress
        self.client = client
        if client is not None:
            from fzn_tree.parallel.cluster import require_client

            require_client(client)


def seconds(time_limit: float | None) -> float:
    if time_limit is None:
        return inf
    is_number = hasattr(time_limit, "__float__")
    if not (is_number and time_limit >= 0):
        error = ValueError if is_number else TypeError
        raise error(f"time_limit must be a number of seconds, not {time_limit!r}")
    return float(time_limit)


def whole_number(value: object, role: str, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{role} must be an int, not {value!r}")
    if int(value) < least:
        raise ValueError(f"{role} must be at least {least}, not {value!r}")
    return int(value)


def warn(message: str) -> None:
    """What a pipeline says, which is only warnings unless it is verbose."""
    warnings.warn(message.removeprefix("warning: "), RuntimeWarning, stacklevel=1)


def propagated(model: FlatModel, all_solutions: bool = False) -> Pipeline | None:
    """The model, ready to search; None if propagation alone refutes it."""
    options = Options()
    options.all_solutions = all_solutions
    run = Pipeline(model, options, warn)
    return run if run.propagate() else None


def reports(model: FlatModel, settings: Settings) -> Generator[Report, None, None]:
    """Many a second, on a model that minimises an integer. They end only with a complete search.

    Nothing can cut presolve or compiling short, except to end their process. So a large model with
    a time limit is solved in another.
    """
    may_overrun = settings.deadline < inf and model.constraint_count() > MOST_CONSTRAINTS_HERE
    has_interpreter = sys.executable and not getattr(sys, "frozen", False)
    if settings.client is not None:
        run = on_cluster(model, settings)
    elif has_interpreter and (settings.workers > 1 or may_overrun):
        from fzn_tree.api import team

        yield from team.reports(model, settings.workers)
        return
    else:
        run = Pipeline(model, Options(), warn)
    for solution in run.events():
        yield solution, int(run.bound() or 0)


def on_cluster(model: FlatModel, settings: Settings) -> Pipeline:
    from fzn_tree.parallel.cluster import Cluster

    options = Options()
    options.workers, options.cluster = settings.workers, "client"
    run = Pipeline(model, options, warn)
    run.team = Cluster.of_client(settings.client, run, say)
    return run


def minimise(model: FlatModel, deadline: float) -> Solution | None:
    """The best solution at the deadline, or the first after it. None if there is no solution."""
    best = None
    for solution in Pipeline(model, Options(), warn).events():
        best = solution or best
        if best and monotonic() >= deadline:
            break
    return best
