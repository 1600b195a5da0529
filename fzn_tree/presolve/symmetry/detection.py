"""Find generators of a model's symmetries, a little at a time."""

from __future__ import annotations

from fzn_tree.presolve.steering import mentions
from fzn_tree.presolve.symmetry.model_graph import ModelGraph

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from fzn_tree.model.canonical.canonical_model import CanonicalModel
    from fzn_tree.model.flat_model import FlatModel

STEP_WORK = 20  # of the engine, for one step of building the graph
EDGES_PER_WORK = 3
MOST_STEPS = 3_000_000  # bounds the memory


def compared_variables(model: FlatModel) -> list[int]:
    """Those that the model searches on come first, then those that nothing defines."""
    searched = [variable for _, variable in mentions(model.annotations)]
    free = [v for v in range(model.variable_count()) if not model.is_defined(v)]
    discrete = ("int", "bool")
    return [v for v in dict.fromkeys(searched + free) if model.variable_type(v) in discrete]


class Symmetry:
    """Takes each solution s to another of the same cost, t.

    If x is a label, t[x] = v exactly when s[variables[x]] = values[family of x, v]. For any other
    variable, t[x] = s[variables[x]]. What is not listed stays as it is, but for an alias, which
    follows its representative.
    """

    def __init__(self, variables: dict[int, int], values: dict[tuple[int, int], int]) -> None:
        self.variables = variables
        self.values = values


class Detection:
    """`order` lists the variables that matter, the most important first."""

    def __init__(self, model: CanonicalModel) -> None:
        self.graph = ModelGraph(model)
        self.order = list(dict.fromkeys(map(model.representative, compared_variables(model.flat))))
        self.symmetries: list[Symmetry] = []

    def run(self) -> Iterator[int]:
        """Yields the work that each piece of the job took."""
        graph, steps = self.graph, 0
        for taken in graph.build():
            steps += taken
            if steps > MOST_STEPS:
                return
            yield STEP_WORK * taken
        values = {vertex: key for key, vertex in sorted(graph.value_vertices.items())}
        for edges in graph.search([*self.order, *values]):
            yield edges // EDGES_PER_WORK
        for moves in graph.generators:
            variables = {old: new for old, new in moves.items() if old < graph.no_family}
            renamed = {values[old]: values[new][1] for old, new in moves.items() if old in values}
            self.symmetries.append(Symmetry(variables, renamed))
