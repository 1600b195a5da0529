"""A tree that lies within the edges that a model chooses, which may choose more."""

from __future__ import annotations

from collections import defaultdict

from fzn_tree.model.kinds.constraint import TRUE
from fzn_tree.model.kinds.graphs import Tree
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping, Sequence

    from fzn_tree.structure.by_hand.restatement import Restatement

    Flag = Reference | bool
    Way = tuple[int, int, int]  # from, to, and the variable of 0 and 1 that must then be 1


def holds(flag: Flag, values: Mapping[int, int]) -> bool:
    return flag if isinstance(flag, bool) else bool(values.get(flag.number))


def hang(root: int, edges: Iterable[tuple[int, int]]) -> dict[int, int]:
    """The parent of each node that the edges join to the root; the nearer nodes come first."""
    near: dict[int, list[int]] = defaultdict(list)
    for one, other in edges:
        near[one].append(other)
        near[other].append(one)
    parents, order = {root: root}, [root]
    for node in order:
        for other in near[node]:
            if other not in parents:
                parents[other] = node
                order.append(other)
    del parents[root]
    return parents


def is_directed(ways: list[Way]) -> bool:
    distinct = set(ways)
    return any((head, tail, variable) not in distinct for tail, head, variable in distinct)


class InnerTree:
    """Each required node is reached from the root by ways whose variables are 1.

    So the ways hold a tree on those nodes. It gets variables of its own, and each sum that only
    rises with the model's gets a copy on the tree's, which the cost bounds can read.
    """

    def __init__(
        self,
        to: Restatement,
        required: Sequence[Flag],
        ways: list[Way],
        root: int | Reference | None,
    ) -> None:
        self.to = to
        distinct = dict.fromkeys(ways)
        self.is_directed = is_directed(ways)
        self.ways = [way for way in distinct if self.is_directed or way[0] < way[1]]
        self.edges = [to.boolean() for _ in self.ways]
        self.nodes: list[Flag] = [flag is True or to.boolean() for flag in required]
        for flag, node in zip(required, self.nodes, strict=True):
            if isinstance(flag, Reference):
                to.clause([node], [flag])
        for (_, _, variable), edge in zip(self.ways, self.edges, strict=True):
            to.clause([to.typed(variable, "bool")], [edge])
        ends = [] if root is None else [root]  # either way along each edge, any node will do
        pairs = [way[:2] for way in self.ways]
        to.on_edges(Tree, pairs, self.nodes, self.edges, 0, ends, self.is_directed)
        self.copy_sums()

    def copy_sums(self) -> None:
        """A variable serves one edge of a tree at most if it belongs to one pair of nodes."""
        to = self.to
        edges_of: dict[int, list[Reference]] = defaultdict(list)
        pairs_of: dict[int, set[frozenset[int]]] = defaultdict(set)
        for (tail, head, variable), edge in zip(self.ways, self.edges, strict=True):
            edges_of[variable].append(edge)
            pairs_of[variable].add(frozenset((tail, head)))
        for row in to.facts.sums:
            if row.condition != TRUE or 2 * len(row.terms) < len(edges_of):
                continue
            for sign in (1, -1) if row.is_equation else (1,):
                weights: list[int] = []
                items: list[Reference] = []
                replaced = 0
                for variable, weight in row.terms.items():
                    is_edge = sign * weight > 0 and len(pairs_of.get(variable, ())) == 1
                    replaced += is_edge
                    for own in edges_of[variable] if is_edge else [Reference(variable)]:
                        weights.append(sign * weight)
                        items.append(own)
                if 2 * replaced >= len(pairs_of):
                    integers = [to.typed(item.number, "int") for item in items]
                    to.left_out.add(to.model.constraint_count())
                    to.copied.add(row.constraint)
                    to.linear(weights, integers, sign * row.limit)

    def chosen(self, values: Mapping[int, int]) -> list[Way]:
        return [way for way, edge in zip(self.ways, self.edges, strict=True) if holds(edge, values)]
