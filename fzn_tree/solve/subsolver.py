"""Our own solver, on the small models that local search makes."""

from __future__ import annotations

import gc
from functools import partial

from fzn_tree.options import Options
from fzn_tree.search.driver import Driver
from fzn_tree.search.strategies import dives
from fzn_tree.search.strategies.relaxed import Relaxed
from fzn_tree.search.strategies.strategy import Entry
from fzn_tree.solve.problem import Problem

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

    from fzn_tree.local.routes.search import Outcome
    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.search.diver import Diver
    from fzn_tree.solve.search_plan import SearchSetup

LOADING_WORK = 200  # for each variable


def strategies(setup: SearchSetup, diver: Diver) -> list[Entry]:
    """Branch and cut, from the start. Plain dives are there in case it fails."""
    source = setup.relaxation
    assert source is not None
    return [
        Entry("relaxed", lambda: Relaxed(diver, source), lambda: True, (100, 100), leads=True),
        Entry("activity", lambda: dives.ByActivity(diver, dives.Course()), lambda: True, (1, 1)),
    ]


def solve_within(model: FlatModel, work: int) -> Generator[None, None, Outcome]:
    """The best solution, the work taken, and whether the search ended.

    What comes after the limit is not counted, since a pause may come at any time. The simplex on
    these dense rows takes about twice the time that its work says.
    """
    options = Options()
    options.local_search = options.presolve = False
    problem = Problem(model, options)
    driver, best = Driver(problem.plan, options, partial(strategies, problem.setup)), None
    for has_found in driver.events():
        if driver.work > work:
            break
        best = driver.incumbent.solution if has_found else best
        yield None
    spent = driver.work
    del problem, driver
    gc.collect(0)  # the command line turns the collector off
    return best, 2 * min(spent, work) + LOADING_WORK * model.variable_count(), spent <= work
