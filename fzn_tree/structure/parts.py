"""Parts of a solution that are worth solving again together: subtrees, routes and borders."""

from __future__ import annotations

from collections import deque

from fzn_tree.structure import network as kinds
from fzn_tree.structure import prices

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from random import Random

    from fzn_tree.structure.network import Flag, Graph, Network

NEAREST = 8  # of a node's arcs, those that a part may grow along


def is_on(flag: Flag, values: Sequence[int]) -> bool:
    if isinstance(flag, bool):
        return flag
    return flag[0] >= len(values) or values[flag[0]] == flag[1]


def near_nodes(network: Network, graph: Graph) -> list[list[int]]:
    if not graph.successors:
        near: list[list[int]] = [[] for _ in range(graph.size)]
        for tail, head, _ in graph.edges:
            near[tail].append(head)
            near[head].append(tail)
        return near
    tables, rest, _ = prices.separate(network.objective)
    tables += prices.hints(rest)
    costs: dict[int | None, dict[int, float]] = {}
    for selector, table, scale in tables + prices.guide(network, tables):
        row = costs.setdefault(selector.number, {})
        for value, entry in table.items():
            row[value - graph.first] = row.get(value - graph.first, 0) + scale * entry
    near = []
    for node, (variable, heads) in enumerate(zip(graph.successors, graph.heads, strict=True)):
        row = costs.get(variable, {})
        ranked = sorted((row.get(head, 0), head) for head in heads if head != node)
        near.append([head for _, head in (ranked[:NEAREST] if row else ranked)])
    return near


class Parts:
    """`read` a solution, and then `draw` parts of it."""

    def __init__(self, network: Network, graph: Graph, random: Random) -> None:
        self.graph = graph
        self.random = random
        self.near = near_nodes(network, graph)
        self.depots = set(graph.depots)
        self.up: list[int] = []  # by node: its successor, which a root is to itself
        self.down: list[list[int]] = []
        self.seeds: list[int] = []

    def read(self, values: Sequence[int]) -> None:
        graph = self.graph
        nodes = range(graph.size)
        self.up, self.down = list(nodes), [[] for _ in nodes]
        if graph.successors:
            for node, variable in enumerate(graph.successors):
                is_fixed = variable is None
                head = graph.heads[node][0] if is_fixed else values[variable or 0] - graph.first
                self.up[node] = head
                if head != node:
                    self.down[head].append(node)
            self.seeds = [node for node in nodes if self.up[node] != node]
        elif graph.regions:
            places = [[is_on(region[node], values) for region in graph.regions] for node in nodes]
            self.seeds = [n for n in nodes if any(places[m] != places[n] for m in self.near[n])]
        else:
            self.seeds = [node for node in nodes if is_on(graph.nodes[node], values)]
        self.seeds = self.seeds or list(nodes)

    def draw(self, count: int) -> set[int]:
        """About this many nodes, as whole pieces that lie close together."""
        random = self.random
        largest = max(1, count // random.choice((2, 3, 5)))
        found: set[int] = set()
        waiting: deque[int] = deque()
        for _ in range(self.graph.size * NEAREST):
            node = waiting.popleft() if waiting else random.choice(self.seeds)
            if node not in found:
                piece = self.piece(node, largest)
                found.update(piece)
                around = [other for member in piece for other in self.near[member]]
                waiting += random.sample(around, min(len(around), 2 * NEAREST))
            if len(found) >= count:
                break
        return found

    def piece(self, node: int, largest: int) -> list[int]:
        if self.graph.kind == kinds.FOREST:
            return self.subtree_around(node, largest)
        return self.route_around(node, largest) if self.graph.successors else [node]

    def subtree_around(self, node: int, largest: int) -> list[int]:
        """The largest whole subtree that holds the node and is small enough, or else the node."""
        piece = [node]
        while len(below := self.subtree(node, largest)) <= largest:
            piece, node = below, self.up[node]
            if self.up[node] == node:
                break
        return piece

    def subtree(self, top: int, largest: int) -> list[int]:
        nodes = [top]
        for node in nodes:
            nodes += self.down[node]
            if len(nodes) > largest:
                break
        return nodes

    def route_around(self, node: int, largest: int) -> list[int]:
        """Both ways from the node, as far as the depots or the ends of its path."""
        piece, back, front = [node], node, node
        for _ in range(largest // 2 + 1):
            if self.down[back] and back not in self.depots:
                back = self.down[back][0]
            if self.up[front] not in self.depots:
                front = self.up[front]
            piece += back, front
        return list(dict.fromkeys(piece))

    def variables(self, nodes: set[int]) -> set[int | None]:
        """The inputs that must be free for these nodes to be linked anew."""
        graph = self.graph
        if graph.successors:
            return {graph.successors[node] for node in nodes}
        lists = [graph.nodes, graph.sources, graph.targets, *graph.regions]
        flags = [flags[node] for flags in lists if flags for node in nodes]
        flags += [flag for tail, head, flag in graph.edges if tail in nodes or head in nodes]
        return {flag[0] for flag in flags if not isinstance(flag, bool)}
