"""Find the variables that follow the arcs, and the rule that gives each its value.

A row that adds labels over many arcs *gathers* them. The other rows are read arc by arc, as
relations. An inequality feeds the label that it bounds from below, which so takes its least value.
An equation feeds away from a forest's roots, and along a path from the end that has a given value.
Limits that hold only on some arcs become checks. A row that is left saying more than that stays.
"""

from __future__ import annotations

from collections import Counter
from itertools import chain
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
        self.extensions: list[Extension] = []
        self.fed: set[Term] = set()  # the labels that are no sums
        self.equated: set[Term] = set()  # those that an equation feeds
        self.raised: set[Term] = set()  # and those that an inequality does
        self.checks: dict[Term | None, Term] = {}  # by selector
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
        plain: list[RangedRow] = []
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
                extensions.append(Extension(None, [0], [target], [term], scale, [0]))
            elif not term.is_open:
                base.append((scale, term))
            elif term.selector in (None, MANY) or not bring(target, term, scale, extensions, base):
                return
        is_carried = any(extension.selector and extension.sources for extension in extensions)
        if (is_carried or row in self.targets) and (low == high or high - low == inf):
            label = self.labels[target] = Label(target, terms.total(base), is_sum=True)
            self.extensions += extensions
            label.floor = target.low if high == inf else -inf
            label.ceiling = target.high if low == -inf else inf
            self.spent.add(row)

    def group(self, relations: list[Relation], fixed: list[Relation]) -> list[list[Relation]]:
        """The relations of each resource. Those of an arc that is fixed have no selector."""
        carried = set(self.labels).union(*(labels_in(r) for r in relations if len(r.labels) == 2))
        fixed = [r for r in fixed if r.is_equation() or carried.issuperset(labels_in(r))]
        leader = components(labels_in(r) for r in relations + fixed if r.labels)
        groups: dict[Term | None, list[Relation]] = {}
        for relation in relations + fixed:
            first = leader[relation.labels[0][0]] if relation.labels else None
            groups.setdefault(first, []).append(relation)
        kept = []
        for first, group in groups.items():
            is_led = any(r.selector and (len(r.labels) == 2 or r.is_equation()) for r in group)
            if first is None or is_led or any(r.labels[0][0] in self.labels for r in group):
                kept.append(group)
            else:
                self.spent.difference_update(relation.row for relation in group)
        return kept

    def direct(self, group: list[Relation]) -> None:
        """Turn the relations of one resource into extensions and checks."""
        equations = [
            r for r in group if r.labels and r.is_equation() and r.selector and not r.extension
        ]
        own = own_labels(equations)
        is_backward = self.runs_backward(equations, own)
        fed: set[tuple[Term, Term | None, int]] = set()
        rest = []
        for r in group:
            sides = range(len(r.labels) if r.selector and r.is_equation() else 0)
            wanted = (s for s in sides if is_only(r.labels[s], own.get(r.selector)) == is_backward)
            side = 0 if r.extension else next(wanted, None)
            if side is None or (key := (r.labels[side][0], r.selector, r.values[0])) in fed:
                rest.append(r)
                continue
            fed.add(key)
            if not self.extend(r.extension or r.extension_into(side, r.low), r.is_equation()):
                rest.append(r)
        for relation in rest:
            if relation.selector is not None:
                self.place(relation)
        fixed = [relation for relation in rest if relation.selector is None]
        sources = set().union(*(e.sources or () for e in self.extensions)) if fixed else set()
        for relation in fixed:
            self.place_fixed(relation, sources)

    def runs_backward(self, equations: list[Relation], own: dict[Term | None, Term]) -> bool:
        """Whether a selector's own label is the one that its arcs feed."""
        if any(relation.selector in self.in_forest for relation in equations):
            return True
        given = [(r.labels[0], own.get(r.selector)) for r in equations if len(r.labels) == 1]
        return sum(len(c) if is_only(c, label) else -len(c) for c, label in given) > 0

    def extend(self, extension: Extension, is_equation: bool) -> bool:
        """False if a target is a sum."""
        targets = extension.targets
        if not self.fed.issuperset(targets):
            new = [target for target in targets if target not in self.fed]
            if any(target in self.labels for target in new):
                return False
            self.labels |= {target: Label(target, least(target)) for target in new}
            self.fed.update(new)
        (self.equated if is_equation else self.raised).update(targets)
        self.extensions.append(extension)
        return True

    def bound_below(self, relation: Relation, side: int) -> bool:
        """Make an inequality feed a label, if it bounds that from below."""
        limit = relation.low if relation.weights[side] > 0 else relation.high
        is_one_sided = relation.high - relation.low == inf and abs(limit) < inf
        is_free = not relation.extension and self.equated.isdisjoint(relation.labels[side])
        return is_one_sided and is_free and self.extend(relation.extension_into(side, limit), False)

    def place(self, relation: Relation) -> None:
        if any(self.bound_below(relation, side) for side in range(len(relation.labels))):
            return
        if len(relation.labels) == 2:
            self.spent.discard(relation.row)
            return
        selector, values, checks = relation.selector, relation.values, self.network.checks
        if selector not in self.checks:
            self.checks[selector] = terms.free(self.network.make_up(), -inf, inf, False)
            checks.labels.append(Label(self.checks[selector], 0))
        targets = [self.checks[selector]] * len(values)
        if not relation.labels:
            checks.extensions.append(
                Extension(selector, values, targets, None, 0, [1] * len(values))
            )
        for sign, limit in ((1, relation.high), (-1, relation.low)) if relation.labels else ():
            if abs(limit) < inf:
                excess = (
                    relation.labels[0],
                    sign * relation.weights[0],
                    relation.rooms(limit, -sign),
                )
                checks.extensions.append(Extension(selector, values, targets, *excess))

    def place_fixed(self, relation: Relation, sources: set[Term]) -> None:
        """It is an arc's if the label that it would feed, or the other, has no other arcs."""
        for side, [target] in enumerate(relation.labels):
            is_unfed = target not in self.labels
            if relation.is_equation():
                if is_unfed and not relation.extension:
                    self.extend(relation.extension_into(side, relation.low), True)
                    return
                continue
            is_last = is_unfed or relation.labels[1 - side][0] not in sources
            if is_last and self.bound_below(relation, side):
                return

    def finish(self) -> None:
        network, labels = self.network, self.labels
        for extension in self.extensions + network.checks.extensions:
            if not self.fed.issuperset(sources := extension.sources or ()):
                labels |= {s: Label(s, least(s)) for s in sources if s not in labels}
                self.fed.update(sources)
        for variable in self.raised - self.equated:
            labels[variable].floor = variable.low
        links = (extension.targets + (extension.sources or []) for extension in self.extensions)
        leader = components(chain(([label] for label in labels), links))
        groups = {first: Resource(kinds.STEPPED, []) for first in leader.values()}
        for variable, label in labels.items():
            groups[leader[variable]].labels.append(label)
        for extension in self.extensions:
            groups[leader[extension.targets[0]]].extensions.append(extension)
        network.resources = list(groups.values())
        network.rows = [row for row in network.rows if row not in self.spent]
        for resource in network.resources:
            self.classify(resource)
            for term in (label.variable for label in resource.labels):
                if min(term.high, -term.low) < inf:
                    family = f"{resource.kind} label"
                    network.rows.append(RangedRow(term, term.low, term.high, family))
        network.rows += [RangedRow(check, -inf, 0, "check") for check in self.checks.values()]

    def classify(self, resource: Resource) -> None:
        labels, extensions = resource.labels, resource.extensions
        steps = [extension.steps for extension in extensions if extension.sources]
        is_equated = any(label.variable in self.equated for label in labels)
        if any(label.is_sum for label in labels):
            resource.kind = kinds.GATHERED
        elif any(map(any, steps)) or not is_equated:
            for label in labels if is_equated and max(map(max, steps)) <= 0 else ():
                label.base = min(label.variable.high, 2**40)  # a stock that runs down starts full
        else:
            resource.kind = kinds.INHERITED
            for label in labels if len(steps) == len(extensions) else ():
                self.choose_start(label)

    def choose_start(self, label: Label) -> None:
        """Nothing says where an inherited label starts, so that is a choice."""
        network, term = self.network, label.variable
        if term.is_integer and term.high - term.low < MOST_START_VALUES:
            label.base = terms.input_of(network.make_up(), range(int(term.low), int(term.high) + 1))
            network.choices.append(label.base)
            network.starts[label.base] = term.number


def labels_in(relation: Relation) -> list[Term]:
    return relation.labels[0] + relation.labels[1] if relation.labels[1:] else relation.labels[0]


def is_only(column: list[Term], label: Term | None) -> bool:
    return column[0] is label and column.count(column[0]) == len(column)


def own_labels(equations: list[Relation]) -> dict[Term | None, Term]:
    """For each selector, the label of its own node: the one that all its arcs mention."""
    counts: Counter[tuple[Term | None, Term]] = Counter()
    sizes: Counter[Term | None] = Counter()
    best: dict[Term, int] = {}
    for relation in equations:
        sizes[relation.selector] += len(relation.values)
        for column in relation.labels:
            if is_only(column, column[0]):
                counts[relation.selector, column[0]] += len(column)
    for (_, label), count in counts.items():
        best[label] = max(best.get(label, 0), count)
    own: dict[Term | None, Term] = {}
    for (selector, label), count in counts.items():
        is_common = count == best[label] and 2 * count > sizes[selector]
        if is_common and (selector not in own or count > counts[selector, own[selector]]):
            own[selector] = label
    return own


def bring(
    target: Term,
    term: Term,
    scale: float,
    extensions: list[Extension],
    base: list[tuple[float, Value]],
) -> bool:
    """Add what one arc's term gives to a gathered label. False if it is not linear."""
    selector = term.selector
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
            extensions.append(
                Extension(selector, [value], [target], [source], scale * carry, [step])
            )
            step = 0
        if step:
            extensions.append(Extension(selector, [value], [target], None, 0, [step]))
    return True
