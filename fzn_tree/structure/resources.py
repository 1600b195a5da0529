"""Find the variables that follow the arcs, and the rule that gives each its value.

A row that adds labels over many arcs *gathers* them. The other rows are read arc by arc, as
relations. An inequality feeds the label that it bounds from below, which so takes its least value.
An equation feeds away from a forest's roots, and along a path from the end that has a given value.
Limits that hold only on some arcs become checks. A row that is left saying more than that stays.
"""

from __future__ import annotations

from collections import Counter
from math import inf

from fzn_tree.model.canonical import terms
from fzn_tree.model.canonical.algebra import DEEPEST, flatten, suppose, telling_values
from fzn_tree.model.canonical.terms import MANY, Term, Value, ratio
from fzn_tree.structure import network as kinds
from fzn_tree.structure.components import components
from fzn_tree.structure.network import Label, Resource
from fzn_tree.structure.supposition import (
    Extension,
    RangedRow,
    Relation,
    is_label,
    linear,
    relations_of,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.structure.network import Network

MOST_START_VALUES = 100  # an inherited label with more is not chosen where it starts


def least(term: Term) -> float:
    return term.low if term.low > -inf else min(0, term.high)


class ResourceFinder:
    def __init__(self, network: Network, targets: dict[RangedRow, Term]) -> None:
        self.network = network
        self.targets = targets
        self.labels: dict[Term, Label] = {}
        self.equated: set[Term] = set()  # labels that an equation feeds
        self.checks: dict[Term | None, Label] = {}
        self.spent: set[RangedRow] = set()
        self.in_forest = {
            network.inputs[variable]
            for graph in network.graphs
            if graph.kind == kinds.FOREST
            for variable in graph.variables
        }

    def run(self) -> None:
        network = self.network
        relations: list[Relation] = []
        plain = []
        for row in [row for row in network.rows if row.term.is_open]:
            if row.term.selector is None:
                plain.append(row)
            elif row.term.selector is MANY:
                self.gather(row)
            else:
                found, is_whole = relations_of(row)
                relations += found
                self.spent.update([row] * is_whole)
        for row in plain:
            if row in self.targets:
                self.gather(row)
        fixed = [r for row in plain if row not in self.spent for r in relations_of(row)[0]]
        network.relations = relations + fixed
        for group in self.group(relations, [r for r in fixed if len(r.labels) == 2]):
            self.direct(group)
        self.finish()

    def gather(self, row: RangedRow) -> None:
        """label = base + the sum over arcs of what each brings."""
        weights, constant = flatten(row.term)
        bare = [term for term in weights if is_label(term) and term not in self.labels]
        target = self.targets.get(row, bare[0] if bare else None)
        if target not in bare or target is None or row.term.depth > DEEPEST:
            return
        own = weights.pop(target)
        low, high = sorted(ratio(limit - constant, own) for limit in (row.low, row.high))
        base: list[tuple[float, Value]] = [(1, high if low == -inf else low)]
        extensions: list[Extension] = []
        for term, weight in weights.items():
            scale = ratio(-weight, own)
            if is_label(term):
                extensions.append(Extension(None, 0, term, scale, 0))
            elif not term.is_open:
                base.append((scale, term))
            elif term.selector in (None, MANY) or not self.bring(term, scale, extensions, base):
                return
        is_carried = any(extension.selector and extension.source for extension in extensions)
        if (is_carried or row in self.targets) and (low == high or high - low == inf):
            label = self.labels[target] = Label(target, terms.total(base), is_sum=True)
            label.extensions = extensions
            label.floor = target.low if high == inf else -inf
            label.ceiling = target.high if low == -inf else inf
            self.spent.add(row)

    @staticmethod
    def bring(
        term: Term, scale: float, extensions: list[Extension], base: list[tuple[float, Value]]
    ) -> bool:
        """Add what one arc's term gives to a gathered label. False if it is not linear."""
        selector = term.selector
        assert selector is not None
        values, other = telling_values(term, selector)
        usual = 0 if other is None else suppose(term, selector, other)
        if isinstance(usual, Term):
            values, usual = selector.values, 0
        base.append((scale, usual))
        for value in values:
            weights, constant = linear(suppose(term, selector, value))
            if not all(map(is_label, weights)):
                return False
            step = scale * (constant - usual)
            for source, carry in weights.items():
                extensions.append(Extension(selector, value, source, scale * carry, step))
                step = 0
            if step:
                extensions.append(Extension(selector, value, None, 0, step))
        return True

    def group(self, relations: list[Relation], fixed: list[Relation]) -> list[list[Relation]]:
        """The relations of each resource. Those of an arc that is fixed have no selector."""
        links = [relation.labels for relation in relations if relation.labels]
        carried = {label for labels in links if len(labels) == 2 for label in labels}
        carried.update(self.labels)
        fixed = [r for r in fixed if r.is_equation() or carried.issuperset(r.labels)]
        leader = components(links + [relation.labels for relation in fixed])
        groups: dict[Term | None, list[Relation]] = {}
        for relation in relations + fixed:
            groups.setdefault(leader[relation.labels[0]] if relation.labels else None, []).append(
                relation
            )
        kept = []
        for first, group in groups.items():
            is_led = any(r.selector and (len(r.labels) == 2 or r.is_equation()) for r in group)
            if first is None or is_led or any(r.labels[0] in self.labels for r in group):
                kept.append(group)
            else:
                self.spent.difference_update(relation.row for relation in group)
        return kept

    def direct(self, group: list[Relation]) -> None:
        """Turn the relations of one resource into extensions and checks."""
        equations = [
            r for r in group if r.labels and r.is_equation() and r.selector and not r.extension
        ]
        own = self.own_labels(equations)
        is_backward = self.runs_backward(equations, own)
        fed: set[tuple[Term, Term | None, int]] = set()
        rest = []
        for relation in group:
            side = self.side_fed(relation, own, is_backward) if relation.is_equation() else None
            if relation.extension is not None:
                side = 0
            if (
                side is None
                or (key := (relation.labels[side], relation.selector, relation.value)) in fed
            ):
                rest.append(relation)
                continue
            fed.add(key)
            if not self.extend(
                relation.labels[side],
                relation.extension or relation.extension_into(side, relation.low),
            ):
                rest.append(relation)
            elif relation.is_equation():
                self.equated.add(relation.labels[side])
        sources = {
            extension.source for label in self.labels.values() for extension in label.extensions
        }
        sources.update(r.labels[r.weights[0] > 0] for r in rest if r.selector and r.labels[1:])
        for relation in sorted(rest, key=lambda relation: relation.selector is None):
            if relation.selector is None:
                self.place_fixed(relation, sources)
            else:
                self.place(relation)

    @staticmethod
    def own_labels(equations: list[Relation]) -> dict[Term | None, Term]:
        """For each selector, the label of its own node: the one that all its arcs mention."""
        counts = Counter((r.selector, label) for r in equations for label in r.labels)
        best: dict[Term, int] = {}
        for (_, label), count in counts.items():
            best[label] = max(best.get(label, 0), count)
        sizes = Counter(relation.selector for relation in equations)
        own: dict[Term | None, Term] = {}
        for (selector, label), count in counts.items():
            is_common = count == best[label] and 2 * count > sizes[selector]
            if is_common and (selector not in own or count > counts[selector, own[selector]]):
                own[selector] = label
        return own

    def runs_backward(self, equations: list[Relation], own: dict[Term | None, Term]) -> bool:
        """Whether a selector's own label is the one that its arcs feed."""
        if any(relation.selector in self.in_forest for relation in equations):
            return True
        given = [own.get(r.selector) is r.labels[0] for r in equations if len(r.labels) == 1]
        return 2 * sum(given) > len(given)

    @staticmethod
    def side_fed(relation: Relation, own: dict[Term | None, Term], is_backward: bool) -> int | None:
        if relation.selector is not None:
            for side, label in enumerate(relation.labels):
                if (label is own.get(relation.selector)) == is_backward:
                    return side
        return None

    def extend(self, target: Term, extension: Extension) -> bool:
        label = self.labels.get(target)
        if label is None:
            label = self.labels[target] = Label(target, least(target))
        if not label.is_sum:
            label.extensions.append(extension)
        return not label.is_sum

    def bound_below(self, relation: Relation, side: int) -> bool:
        """Make an inequality feed a label, if it bounds that from below."""
        target = relation.labels[side]
        limit = relation.low if relation.weights[side] > 0 else relation.high
        is_one_sided = relation.high - relation.low == inf and abs(limit) < inf
        if not is_one_sided or target in self.equated or relation.extension:
            return False
        extension = relation.extension_into(side, limit)
        extension.floor = target.low
        return self.extend(target, extension)

    def place(self, relation: Relation) -> None:
        if any(self.bound_below(relation, side) for side in range(len(relation.labels))):
            return
        if len(relation.labels) == 2:
            self.spent.discard(relation.row)
            return
        if relation.selector not in self.checks:
            variable = terms.free(self.network.make_up(), -inf, inf, False)
            self.checks[relation.selector] = Label(variable, 0)
        source, weight = (relation.labels[0], relation.weights[0]) if relation.labels else (None, 0)
        for sign, limit in ((1, relation.high), (-1, relation.low)):
            if abs(limit) < inf:
                extension = Extension(
                    relation.selector, relation.value, source, sign * weight, -sign * limit
                )
                self.checks[relation.selector].extensions.append(extension)

    def place_fixed(self, relation: Relation, sources: set[Term | None]) -> None:
        """It is an arc's if the label that it would feed, or the other, has no other arcs."""
        for side, target in enumerate(relation.labels):
            is_unfed = target not in self.labels
            if relation.is_equation():
                if is_unfed and not relation.extension:
                    self.extend(target, relation.extension_into(side, relation.low))
                    self.equated.add(target)
                    return
            elif (is_unfed or relation.labels[1 - side] not in sources) and self.bound_below(
                relation, side
            ):
                return

    def finish(self) -> None:
        network = self.network
        network.checks = list(self.checks.values())
        for label in [*self.labels.values(), *network.checks]:
            for extension in label.extensions:
                if extension.source is not None and extension.source not in self.labels:
                    self.labels[extension.source] = Label(extension.source, least(extension.source))
        links = [
            [
                label.variable,
                *(extension.source for extension in label.extensions if extension.source),
            ]
            for label in self.labels.values()
        ]
        groups: dict[Term, list[Label]] = {}
        for variable, first in components(links).items():
            groups.setdefault(first, []).append(self.labels[variable])
        network.resources = [self.resource(labels) for labels in groups.values()]
        network.rows = [row for row in network.rows if row not in self.spent]
        for resource in network.resources:
            for label in resource.labels:
                term = label.variable
                if term.high - term.low < inf or min(term.high, -term.low) < inf:
                    network.rows.append(
                        RangedRow(term, term.low, term.high, f"{resource.kind} label")
                    )
        network.rows += [RangedRow(check.variable, -inf, 0, "check") for check in network.checks]

    def resource(self, labels: list[Label]) -> Resource:
        extensions = [extension for label in labels for extension in label.extensions]
        steps = [extension.step for extension in extensions if extension.source]
        if any(label.is_sum for label in labels):
            return Resource(kinds.GATHERED, labels)
        is_equated = any(label.variable in self.equated for label in labels)
        if any(steps) or not is_equated:
            for label in labels if is_equated and max(steps) <= 0 else ():
                label.base = min(label.variable.high, 2**40)  # a stock that runs down starts full
            return Resource(kinds.STEPPED, labels)
        if all(
            extension.source for extension in extensions
        ):  # nothing says where it starts, so that is a choice
            for label in labels:
                term = label.variable
                if term.is_integer and term.high - term.low < MOST_START_VALUES:
                    values = range(int(term.low), int(term.high) + 1)
                    label.base = terms.input_of(self.network.make_up(), values)
                    self.network.choices.append(label.base)
                    self.network.starts[label.base] = term.number
        return Resource(kinds.INHERITED, labels)
