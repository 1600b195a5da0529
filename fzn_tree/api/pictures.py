"""A result as a picture for a notebook. Nothing is drawn until one asks for it."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable
from math import isfinite
from typing import SupportsFloat, cast

from fzn_tree.api.graph_input import InputGraph
from fzn_tree.api.progress import Figures, describe
from fzn_tree.drawing import layout
from fzn_tree.drawing.layout import Arc
from fzn_tree.drawing.scene import CHOSEN, MARKED, ROOT, Link, Node, Point, Scene, add_forest
from fzn_tree.drawing.sheet import Sheet
from fzn_tree.drawing.svg import svg

MOST_EDGES_ON_A_MAP = 10_000  # a graph with more shows only those of the result
MOST_EDGES_A_NODE = 5  # likewise, on average, but for a tiny graph
MOST_NODES_FOR_GRAPHVIZ = 150


class Picture:
    """It copies what it needs of the graph, which the user may go on to change."""

    def __init__(self, graph: InputGraph, figures: Figures) -> None:
        self.names: list[Hashable] = graph.nodes
        self.caption = describe(figures)
        self.positions = positions_of(graph.attribute("pos"))
        self.is_directed = graph.is_directed
        self.heads: list[int] = []  # of a partition
        self.roles: dict[int, int] = {}  # of a subgraph's nodes
        self.arcs: list[Arc] = []
        self.background: list[Arc] = []
        most = min(MOST_EDGES_ON_A_MAP, max(30, MOST_EDGES_A_NODE * len(self.names)))
        if sum(map(len, graph.data)) <= 2 * most:
            edges = {
                (min(t, h), max(t, h)) for t, row in enumerate(graph.data) for h in row if h != t
            }
            self.background = sorted(edges) if len(edges) <= most else []

    @staticmethod
    def of_partition(graph: InputGraph, heads: list[int], figures: Figures) -> Picture:
        picture = Picture(graph, figures)
        picture.heads = heads
        return picture

    @staticmethod
    def of_subgraph(
        graph: InputGraph,
        nodes: list[int],
        arcs: list[Arc],
        figures: Figures,
        marked: Collection[int],
        root: int | None = None,
    ) -> Picture:
        picture = Picture(graph, figures)
        picture.roles = dict.fromkeys(nodes, CHOSEN) | dict.fromkeys(marked, MARKED)
        picture.roles |= {} if root is None else {root: ROOT}
        picture.arcs = arcs
        return picture

    def svg(self) -> str | None:
        """At the nodes' own positions, or else laid out whole, or else the result alone."""
        size, positions = len(self.names), self.positions
        if not positions and self.background and size <= MOST_NODES_FOR_GRAPHVIZ:
            positions = layout.by_graphviz(size, self.background)
        shown = list(range(size)) if positions or self.heads else sorted(self.roles)
        if not shown:
            return None
        scene = self.scene(shown)
        if positions:
            scene.links += [Link(*edge) for edge in self.background]
        else:
            roots = [place for place, node in enumerate(scene.nodes) if node.role == ROOT]
            arcs = [(link.tail, link.head) for link in scene.links]
            positions = layout.in_layers(len(shown), arcs, roots)
        return svg(scene, Sheet(positions))

    def scene(self, shown: list[int]) -> Scene:
        scene = Scene([Node(str(self.names[node])) for node in shown], caption=self.caption)
        places = {node: place for place, node in enumerate(shown)}
        add_forest(scene, dict(enumerate(self.heads)))
        for node, role in self.roles.items():
            scene.nodes[places[node]].role = role
        scene.links += [Link(places[t], places[h], 0, self.is_directed) for t, h in self.arcs]
        return scene


def positions_of(values: list[object]) -> list[Point] | None:
    """None unless each is two or more finite numbers, or Graphviz's "x,y"."""
    points = []
    for value in values:
        parts = value.rstrip("!").split(",") if isinstance(value, str) else value
        try:
            x, y, *_ = map(float, cast("Iterable[SupportsFloat]", parts))
        except (TypeError, ValueError, OverflowError):
            return None
        if not (isfinite(x) and isfinite(y)):
            return None
        points.append((x, y))
    return points
