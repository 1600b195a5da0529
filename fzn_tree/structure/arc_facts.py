"""What choosing each arc of a graph on successors implies for one family of labels."""

from __future__ import annotations

from collections import Counter, defaultdict
from functools import cached_property
from math import inf

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.canonical.terms import Number, Term
    from fzn_tree.structure.network import Graph, Network, Resource
    from fzn_tree.structure.supposition import Relation

    Arc = tuple[int, int]
    Placed = tuple[Relation, list[int], list[int]]  # with the tails and the heads of its arcs


class ArcFacts:
    """Which label belongs to which node is a guess, but what is said of an arc is true.

    `aligned` lists the relations that speak only of the labels at their arcs' ends, each with its
    weights on those two. `others` are the rest of those that hold a label of the resource.
    """

    def __init__(self, network: Network, graph: Graph, resource: Resource) -> None:
        self.graph = graph
        family = {label.variable for label in resource.labels}
        self.impossible: set[Arc] = set()
        self.aligned: list[tuple[Placed, Number, Number]] = []
        self.others: list[Relation] = []
        placed: list[Placed] = []
        for relation in network.relations:
            if relation.labels and family.isdisjoint(column[0] for column in relation.labels):
                continue
            arcs = relation.selector and graph.arcs_at(relation.selector, relation.values)
            if arcs and not relation.labels:
                self.impossible.update(zip(*arcs, strict=True))
            elif arcs and all(map(family.issuperset, relation.labels)):
                placed.append((relation, *arcs))
            elif relation.labels:
                self.others.append(relation)
        self.labels = guess_labels(placed)
        self.others += [own[0] for own in placed if not self.align(own)]
        fixed: dict[Term | None, list[Arc]] = defaultdict(list)
        for tail, heads in enumerate(graph.heads):
            for node in (tail, *heads) if len(heads) == 1 else ():
                fixed[self.labels.get(node)].append((tail, heads[0]))
        self.others = [
            relation
            for relation in self.others
            if relation.selector
            or not [t for t, h in fixed[relation.labels[0][0]] if self.align((relation, [t], [h]))]
        ]

    def align(self, placed: Placed) -> bool:
        relation, tails, heads = placed
        ends = list(map(self.labels.get, tails)), list(map(self.labels.get, heads))
        weights: list[Number] = [0, 0]
        for column, weight in zip(relation.labels, relation.weights, strict=True):
            if column not in ends:
                return False
            weights[ends.index(column)] += weight
        self.aligned.append((placed, weights[0], weights[1]))
        return True

    def drop_depots(self) -> ArcFacts:
        for depot in self.graph.depots:
            self.labels.pop(depot, None)
        return self

    @cached_property
    def arcs(self) -> list[Arc]:
        """Those that are possible."""
        arcs = [(tail, head) for tail, heads in enumerate(self.graph.heads) for head in heads]
        return [arc for arc in arcs if arc not in self.impossible] if self.impossible else arcs

    def least(self, tail_sign: int, head_sign: int) -> list[Number]:
        """For each arc, a lower bound on the signed labels at its ends. A missing one counts 0."""
        labels, size = self.labels, self.graph.size
        known: list[dict[int, Number]] = [{} for _ in range(size)]
        for (relation, tails, heads), at_tail, at_head in self.aligned:
            scale = at_tail * tail_sign or at_head * head_sign
            is_like = not (at_tail and at_head) or at_tail * tail_sign == at_head * head_sign
            limit = relation.low if scale > 0 else relation.high
            if not (scale and is_like and abs(limit) < inf) or relation.extension:
                continue
            for tail, head, room in zip(tails, heads, relation.rooms(limit, scale), strict=True):
                has_tail = bool(tail_sign) and tail in labels
                has_head = bool(head_sign) and head in labels
                is_same = has_tail == bool(at_tail) and has_head == bool(at_head)
                if is_same and room > known[tail].get(head, -inf):
                    known[tail][head] = room
        leaving, entering = self.lowest(tail_sign), self.lowest(head_sign)
        return [max(leaving[t] + entering[h], known[t].get(h, -inf)) for t, h in self.arcs]

    def lowest(self, sign: int) -> list[Number]:
        """By node, of its signed label."""
        labels = (self.labels.get(node) if sign else None for node in range(self.graph.size))
        return [0 if own is None else own.low if sign > 0 else -own.high for own in labels]


def guess_labels(placed: list[Placed]) -> dict[int, Term]:
    """Arcs that were supposed together show whose a label is. Other nodes get their commonest."""
    found: dict[int, Term] = {}
    counts: Counter[tuple[int, Term]] = Counter()
    for relation, *ends in placed:
        for column in relation.labels:
            is_shared = column.count(column[0]) == len(column)
            for nodes in ends:
                if len(column) == 1:
                    counts[nodes[0], column[0]] += 1
                elif is_shared == (nodes[0] == nodes[1]):
                    found.update(zip(nodes[: 1 if is_shared else None], column, strict=False))
    taken = set(found.values())
    for (node, label), _ in counts.most_common():
        if node not in found and label not in taken:
            found[node] = label
            taken.add(label)
    return found
