"""A model's graph constraints, with a solution's choices marked, as scenes to draw."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from fzn_tree.drawing.scene import CHOSEN, ROOT, Link, Node, Point, Scene, add_forest
from fzn_tree.model.canonical.canonical_model import CanonicalModel
from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.kinds.graphs import Forest, OnEdges, OnSuccessors, Paths
from fzn_tree.model.values import Reference

MOST_UNUSED_EDGES = 400  # a denser graph shows only its chosen edges
MOST_UNUSED_EDGES_ON_A_MAP = 5000

Operand = Reference | int


def value_of(operand: Operand, values: Sequence[int]) -> int:
    return values[operand.number] if isinstance(operand, Reference) else operand


class Canvas:
    """A scene whose nodes go by the model's numbers. Each figure takes new colours."""

    def __init__(self, numbers: range, positions: list[Point] | None = None) -> None:
        self.scene = Scene([Node(str(number)) for number in numbers])
        self.first = numbers.start
        self.positions = positions
        self.groups = 0
        self.unused: dict[tuple[int, int], Link] = {}

    def node(self, number: int) -> Node:
        return self.scene.nodes[number - self.first]

    def choose(self, number: int, role: int = CHOSEN) -> None:
        node = self.node(number)
        if role > node.role:
            node.role, node.group = role, self.groups

    def join(self, tail: int, head: int, is_directed: bool, is_dashed: bool = False) -> None:
        ends = tail - self.first, head - self.first
        self.scene.links.append(Link(*ends, self.groups, is_directed, is_dashed))

    def leave_unused(self, tail: int, head: int, is_directed: bool) -> None:
        ends = tail - self.first, head - self.first
        self.unused[ends] = Link(*ends, None, is_directed)

    def finished(self) -> Scene:
        for link in self.scene.links:
            self.unused.pop((link.tail, link.head), None)
        self.scene.links += self.unused.values()
        return self.scene


class Figure:
    nodes: range

    def paint(self, canvas: Canvas, values: Sequence[int]) -> None:
        raise NotImplementedError


class SuccessorFigure(Figure):
    def __init__(self, model: FlatModel, graph: OnSuccessors) -> None:
        self.kind = type(graph)
        self.nodes = range(graph.first, graph.first + len(graph.successors))
        self.succ = dict(zip(self.nodes, graph.successors, strict=True))
        self.arcs: list[tuple[int, int]] = []  # those that the domains allow, if they are few
        for tail, operand in self.succ.items():
            self.arcs += [(tail, head) for head in self.heads(model, operand) if head != tail]
            if len(self.arcs) > MOST_UNUSED_EDGES:
                self.arcs = []
                break

    def heads(self, model: FlatModel, operand: Operand) -> list[int]:
        if not isinstance(operand, Reference):
            return [operand]
        domain = model.variable_domain(operand.number)
        return [node for node in self.nodes if domain is None or node in domain]

    def paint(self, canvas: Canvas, values: Sequence[int]) -> None:
        heads = {tail: value_of(operand, values) for tail, operand in self.succ.items()}
        for tail, head in self.arcs:
            canvas.leave_unused(tail, head, is_directed=True)
        if self.kind is Forest:
            places = {tail - canvas.first: head - canvas.first for tail, head in heads.items()}
            canvas.groups += add_forest(canvas.scene, places, canvas.groups)
        elif self.kind is Paths:
            self.paint_paths(canvas, heads)
        else:
            self.paint_tour(canvas, {tail: head for tail, head in heads.items() if tail != head})

    def paint_paths(self, canvas: Canvas, heads: dict[int, int]) -> None:
        """One position more than the nodes is a depot, at which every path starts and ends."""
        numbers = range(canvas.first, canvas.first + len(canvas.scene.nodes))
        others = [number for number in numbers if number not in self.nodes]
        entered = {head for tail, head in heads.items() if tail != head}
        for start in (node for node in self.nodes if node not in entered):
            node = start
            while heads[node] != node:
                canvas.choose(node)
                canvas.join(node, heads[node], is_directed=True)
                node = heads[node]
            canvas.choose(node, CHOSEN if len(others) == 1 else ROOT)
            if len(others) == 1:
                canvas.choose(others[0], ROOT)
                canvas.join(others[0], start, is_directed=True, is_dashed=True)
                canvas.join(node, others[0], is_directed=True, is_dashed=True)
            canvas.groups += 1

    def paint_tour(self, canvas: Canvas, heads: dict[int, int]) -> None:
        """The copies of a depot share a position, and a new route starts at each."""
        depots = []
        if canvas.positions and heads:
            places = {node: canvas.positions[node - canvas.first] for node in heads}
            ((busiest, count),) = Counter(places.values()).most_common(1)
            depots = [node for node in heads if count > 1 and places[node] == busiest]
        stops = set(depots or list(heads)[:1])
        for start in sorted(stops):
            canvas.choose(start, ROOT if depots else CHOSEN)
            node = start
            while (node := heads[node]) not in stops:
                canvas.choose(node)
                canvas.join(node, heads[node], is_directed=True)
            if heads[start] not in stops:
                canvas.join(start, heads[start], is_directed=True)
                canvas.groups += 1


class SubgraphFigure(Figure):
    def __init__(self, graph: OnEdges) -> None:
        self.is_directed = graph.is_directed() or not graph.is_graph
        self.nodes = range(graph.first, graph.first + len(graph.nodes))
        self.selected = dict(zip(self.nodes, graph.nodes, strict=True))
        self.ends = list(zip(graph.tails, graph.heads, strict=True))
        self.edges = graph.edges
        self.root = graph.ends[0] if graph.ends else None  # or the source of a path

    def chosen(self, values: Sequence[int]) -> list[int]:
        return [node for node, operand in self.selected.items() if value_of(operand, values)]

    def paint(self, canvas: Canvas, values: Sequence[int]) -> None:
        for node in self.chosen(values):
            canvas.choose(node)
        if self.root is not None:
            canvas.choose(value_of(self.root, values), ROOT)
        most = MOST_UNUSED_EDGES_ON_A_MAP if canvas.positions else MOST_UNUSED_EDGES
        for (tail, head), edge in zip(self.ends, self.edges, strict=True):
            if value_of(edge, values):
                canvas.join(tail, head, self.is_directed)
            elif len(self.edges) <= most:
                canvas.leave_unused(tail, head, self.is_directed)
        canvas.groups += 1


def figures_of(model: FlatModel) -> list[Figure]:
    graphs: list[OnSuccessors | OnEdges] = CanonicalModel(model, False).constraints(
        (OnSuccessors, OnEdges)
    )
    return [
        SubgraphFigure(graph) if isinstance(graph, OnEdges) else SuccessorFigure(model, graph)
        for graph in graphs
    ]


def scene_of(figures: list[Figure], canvas: Canvas, values: Sequence[int]) -> Scene:
    for figure in figures:
        figure.paint(canvas, values)
    return canvas.finished()


def sharing_nodes(figures: list[Figure], values: Sequence[int]) -> list[list[Figure]]:
    """Subgraphs of one graph that have no node in common are its districts, and go together."""
    teams: list[list[Figure]] = []
    taken: set[int] = set()
    last = None
    for figure in figures:
        graph, chosen = None, []
        if isinstance(figure, SubgraphFigure):
            graph, chosen = (figure.nodes, figure.ends), figure.chosen(values)
        if graph is None or graph != last or not taken.isdisjoint(chosen):
            teams.append([])
            taken.clear()
        teams[-1].append(figure)
        taken.update(chosen)
        last = graph
    return teams
