"""Neighbourhoods that follow a model's constraints, in the engine's keys."""

from __future__ import annotations

from random import Random

from fzn_tree.compile.views.handles import handles_of
from fzn_tree.engine.terms import unsigned
from fzn_tree.model.neighbourhood import Neighbourhood

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.compile.context import Context

STEPS_PER_WORK = 5


class Neighbours:
    """Make it at the root. No neighbourhood is connected through the `objective` variable."""

    def __init__(self, context: Context, keys: list[int], objective: int | None, seed: int) -> None:
        b, model, canonical = context.b, context.b.model, context.canonical()
        own = {unsigned(key): key for key in keys}
        self.variable_of: dict[int, int] = {}
        self.wanted: dict[int, set[int]] = {}  # by variable: its keys, and those of its aliases
        for handle in handles_of(model.variables_of_type("int") + model.variables_of_type("bool")):
            for key in map(unsigned, b.keys([handle])):
                variable = canonical.representative(handle)
                self.variable_of.setdefault(key, variable)
                if key in own:
                    self.wanted.setdefault(variable, set()).add(own[key])
        self.origins = list(self.wanted)
        skipped = [] if objective is None else [objective]
        self.graph = Neighbourhood(canonical, self.origins, skipped, seed)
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
                near = self.graph.around(origin, count - len(found))
                found.update(*(self.wanted[variable] for variable in near))
            if len(found) >= count:
                break
            origin = self.random.choice(self.origins)
        return found
