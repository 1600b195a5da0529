"""Free search: share the effort among ways to search, in favour of those that improve."""

from __future__ import annotations

from fzn_tree.search.plan import at_most
from fzn_tree.search.restarts import luby
from fzn_tree.search.searcher import SOLUTION

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from fzn_tree.search.driver import Dive, Driver


class FreeSearch:
    def __init__(self, driver: Driver) -> None:
        self.driver = driver

    def dives(self) -> Iterator[Dive]:
        d = self.driver
        for budget in luby(100):
            d.restart(d.plan.guides or d.plan.annotated)
            yield d.dive(int(budget))
            d.restart([])
            yield d.dive(int(budget))
