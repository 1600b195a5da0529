"""What choosing each arc of a graph on successors implies for one family of labels."""

from __future__ import annotations

from collections import Counter, defaultdict

from fzn_tree.model.canonical.terms import ratio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection

    from fzn_tree.model.canonical.terms import Term
    from fzn_tree.structure.network import Graph, Network
    from fzn_tree.structure.supposition import Relation

    Arc = tuple[int, int]


class ArcFacts:
    """`labels` gives each node the label that its arcs mention most; no two share one."""

    def __init__(
        self, network: Network, graph: Graph, family: Collection[Term], with_depots: bool = False
    ) -> None:
        self.graph = graph
        self.unlabelled = set() if with_depots else set(graph.depots)
        self.relations: dict[Arc | None, list[Relation]] = defaultdict(list)
        self.impossible: set[Arc | None] = set()
        tails = {variable: node for node, variable in enumerate(graph.successors)}
        for relation in network.relations:
            arc = None
            if relation.selector is not None:
                number, other = relation.selector.number, relation.value - graph.first
                if number not in tails and number not in graph.predecessors:
                    continue
                arc = (
                    (tails[number], other)
                    if number in tails
                    else (other, graph.predecessors[number])
                )
            if not relation.labels:
                self.impossible.add(arc)
            elif relation.extension is None and all(label in family for label in relation.labels):
                self.relations[arc].append(relation)
        self.labels = self.guess_labels()

    def guess_labels(self) -> dict[int, Term]:
        counts: Counter[tuple[int, Term]] = Counter()
        for arc, relations in self.relations.items():
            labels = dict.fromkeys(label for relation in relations for label in relation.labels)
            counts.update((node, label) for node in arc or () for label in labels)
        found: dict[int, Term] = {}
        taken = set()
        for (node, label), _ in counts.most_common():
            if node not in found and label not in taken and node not in self.unlabelled:
                found[node] = label
                taken.add(label)
        return found

    def possible_arcs(self) -> list[Arc]:
        arcs = [(tail, head) for tail, heads in enumerate(self.graph.heads) for head in heads]
        return [arc for arc in arcs if arc not in self.impossible]

    def least(self, arc: Arc, weights: dict[Term, int]) -> float:
        """A lower bound on a sum of one or two labels, where the arc is chosen."""
        found = sum(w * (label.low if w > 0 else label.high) for label, w in weights.items())
        is_fixed = len(self.graph.heads[arc[0]]) == 1
        for relation in self.relations.get(arc, []) + (self.relations[None] if is_fixed else []):
            if len(relation.labels) == len(weights):
                pairs = zip(relation.labels, relation.weights, strict=True)
                scales = {weight * weights.get(label, 0) for label, weight in pairs}
                if len(scales) == 1 and (scale := scales.pop()):
                    found = max(found, ratio(relation.low if scale > 0 else relation.high, scale))
        return found
