"""Find generators of a model's symmetries, a little at a time."""

from __future__ import annotations

from fzn_tree.presolve.symmetry.automorphisms import Automorphisms, ColouredGraph
from fzn_tree.presolve.symmetry.model_graph import ModelGraph

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from fzn_tree.model.flat_model import FlatModel

STEP_WORK = 20  # of the engine, for one step of building the graph
EDGES_PER_WORK = 3
MOST_STEPS = 3_000_000  # bounds the memory
SLICE = 300_000  # edges
PASSES, LEAST_EDGES = 200, 10_000_000  # over the graph, before the search is given up


class Symmetry:
    """Takes each solution s to another of the same cost, t.

    If x is a label, t[x] = v exactly when s[variables[x]] = values[family of x, v]. For any other
    variable, t[x] = s[variables[x]]. What is not listed stays as it is.
    """

    def __init__(self, variables: dict[int, int], values: dict[tuple[int, int], int]) -> None:
        self.variables = variables
        self.values = values


class Detection:
    """`order` lists the variables that matter, the most important first."""

    def __init__(self, model: FlatModel, order: list[int]) -> None:
        self.graph = ModelGraph(model)
        self.order = order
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
        search = Automorphisms(ColouredGraph(graph.colours, graph.edges), [*self.order, *values])
        counted = 0
        while not search.is_done and counted < LEAST_EDGES + PASSES * len(graph.edges):
            search.advance(SLICE)
            yield (search.work() - counted) // EDGES_PER_WORK
            counted = search.work()
        for moves in reversed(search.found):
            variables = {old: new for old, new in moves.items() if old < graph.no_family}
            renamed = {values[old]: values[new][1] for old, new in moves.items() if old in values}
            self.symmetries.append(Symmetry(variables, renamed))
