"""A neighbourhood for schedules: start the tasks as early as they can, in nearly their last order.

To keep the other tasks' times would leave the room that a move makes unused. Keeping their order
closes it up, as in serial schedule generation.
"""

from __future__ import annotations

from fzn_tree.engine.terms import unsigned
from fzn_tree.search.branching.choices import ValueChoice
from fzn_tree.search.branching.variable_order import VariableOrder
from fzn_tree.search.strategies.penalties import bounds

TYPE_CHECKING = False
if TYPE_CHECKING:
    from random import Random

    from fzn_tree.search.diver import Diver

TASK_WORK = 10
REACHES = (0.03, 0.1, 0.3, 1.0)  # of the schedule's length: how far a task may be moved


class Rescheduling:
    """Make it at the root. `starts` are keys of variables, and `order` branches on them."""

    def __init__(self, diver: Diver, starts: list[int], random: Random) -> None:
        self.diver, self.starts, self.random = diver, starts, random
        self.unsigned = set(map(unsigned, starts))
        choice = ValueChoice(diver.searcher.phases, "indomain_min", 0)
        self.order = VariableOrder(diver.engine, "input_order", choice)
        diver.engine.post(self.order)
        self.work = 0

    def rearrange(self) -> None:
        """At the root, take the last solution's order, and move up to sqrt(n) of the tasks."""
        random, value_of = self.random, self.diver.searcher.phases.value_of
        times = {key: value_of(key) + random.random() / 2 for key in self.starts}
        reach = random.choice(REACHES) * (max(times.values()) - min(times.values()))
        moved = random.sample(self.starts, int(len(times) ** (random.random() / 2)))
        if random.randrange(2):
            middle = times[moved[0]]
            moved = sorted(times, key=lambda key: abs(times[key] - middle))[: len(moved)]
        for key in moved:
            earliest = max(times[key] - reach, bounds(self.diver.engine, key)[0])
            times[key] = random.uniform(earliest, times[key] + reach / 2)
        self.order.replace_all(sorted(times, key=times.__getitem__))
        self.work += TASK_WORK * len(times)

    def without_starts(self, keys: list[int]) -> list[int]:
        return [key for key in keys if unsigned(key) not in self.unsigned]
