"""Neighbourhoods that follow a model's constraints, in the engine's keys."""

from __future__ import annotations

from random import Random

from fzn_tree.compile.views.handles import handles_of
from fzn_tree.engine.terms import unsigned
from fzn_tree.model.vicinity import Vicinity

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.compile.views.builder import Builder

STEPS_PER_WORK = 5


class Vicinities:
    """Make it at the root. No neighbourhood is connected through the `objective` variable."""

    def __init__(self, b: Builder, keys: list[int], objective: int | None, seed: int) -> None:
        model = b.model
        own = {unsigned(key): key for key in keys}
        self.variable_of: dict[int, int] = {}
        self.wanted: dict[int, int] = {}  # by variable: its key
        for handle in handles_of(model.variables_of_type("int") + model.variables_of_type("bool")):
            for key in map(unsigned, b.keys([handle])):
                self.variable_of.setdefault(key, handle)
                if key in own:
                    self.wanted[handle] = own[key]
        self.origins = list(self.wanted)
        self.graph = Vicinity(model, self.origins, -1 if objective is None else objective, seed)
        self.random = Random(seed)

    @property
    def work(self) -> int:
        return int(self.graph.steps) // STEPS_PER_WORK

    def around(self, key: int, count: int) -> set[int]:
        """About `count` of the keys, near any key. Where those run out, it goes on elsewhere."""
        found: set[int] = set()
        origin = self.variable_of.get(unsigned(key))
        for _ in range(count if self.origins else 0):
            if origin is not None:
                found.update(self.wanted[v] for v in self.graph.around(origin, count - len(found)))
            if len(found) >= count:
                break
            origin = self.random.choice(self.origins)
        return found
