"""Work a whole solution out from the values of a network's inputs, in exact arithmetic.

It is only a suggestion: a variable that the network does not determine gets its least value.
"""

from __future__ import annotations

from array import array
from math import ceil, inf

from fzn_tree.model.canonical.algebra import evaluate, walk
from fzn_tree.model.canonical.terms import VARIABLE, Term
from fzn_tree.model.float_values import encode
from fzn_tree.model.solution import Solution
from fzn_tree.model.values import RANGE
from fzn_tree.structure.resources import least

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping

    from fzn_tree.model.canonical.canonical_model import CanonicalModel
    from fzn_tree.model.canonical.terms import Number, Value
    from fzn_tree.structure.by_hand.restatement import Filling
    from fzn_tree.structure.network import Network
    from fzn_tree.structure.supposition import Extension

    Stage = tuple[
        list[Term], Term | None, Value
    ]  # terms to work out, then a variable and its meaning

PASSES = 10  # over the labels, while some must wait


def in_order(values: Iterable[Value], done: set[Term]) -> list[Term]:
    """The terms that the values read and that are not yet done, each after its parts."""
    found = [term for term in walk(values, known=done) if term.operation != VARIABLE]
    done.update(found)
    return sorted(found, key=lambda term: term.depth)


class Completion:
    """Each of the `fillings` gives more variables their values, from those of the inputs."""

    def __init__(
        self, network: Network, model: CanonicalModel, fillings: Iterable[Filling] = ()
    ) -> None:
        self.network, self.model, self.fillings = network, model, fillings
        self.labels = {label.variable: label for r in network.resources for label in r.labels}
        self.extensions = [own for resource in network.resources for own in resource.extensions]
        self.waits = [  # a label that may exceed its extensions can wait for another
            own.extension_into(side, limit)
            for own in network.relations
            if not (own.selector or own.extension) and len(own.labels) == 2
            for side, [label] in enumerate(own.labels)
            if abs(limit := own.low if own.weights[side] > 0 else own.high) < inf
            if label in self.labels and own.labels[1 - side][0] in self.labels
            if self.labels[label].floor > -inf
        ]
        done: set[Term] = set()
        self.before_labels = self.stages(network.predecessors, done)
        self.before_labels.append((in_order((x.base for x in self.labels.values()), done), None, 0))
        self.after_labels = self.stages(network.meanings, done)
        count = model.flat.variable_count()
        firsts = [model.representative(variable) for variable in range(count)]
        self.terms = [network.terms.get(first, self.least(first)) for first in firsts]
        self.after_labels.append((in_order(self.terms, done), None, 0))
        free = (term for term in walk(self.terms) if term.operation == VARIABLE and term.is_open)
        self.defaults = {term: self.least(term.number) for term in free}
        self.defaults |= {label: least(label) for label in self.labels}
        self.floats = model.flat.variables_of_type("float")
        self.has_sets = bool(model.flat.variables_of_type("set of int"))
        self.work = 4 * (len(done) + count) + 60 * len(self.extensions)

    def least(self, variable: int) -> Number:
        low, high = self.model.bounds(variable)
        return low if low > -inf else min(high, 0)

    @staticmethod
    def stages(meanings: Mapping[Term, Value], done: set[Term]) -> list[Stage]:
        return [(in_order([own], done), variable, own) for variable, own in meanings.items()]

    def solution(self, inputs: Mapping[int, int]) -> Solution | None:
        """None if the values cannot be those of a solution."""
        known: dict[Term, Number] = self.defaults.copy()
        known |= {term: inputs[n] for n, term in self.network.inputs.items() if n in inputs}
        for variable, value in (pair for fill in self.fillings for pair in fill(inputs)):
            if (term := self.terms[variable]) in self.defaults:
                known[term] = value
        self.work_out(self.before_labels, known)
        self.follow_arcs(known)
        self.work_out(self.after_labels, known)
        values = [known[own] if isinstance(own, Term) else own for own in self.terms]
        for variable in self.floats:
            values[variable] = encode(float(values[variable]))
        if not max(map(abs, values)) <= RANGE or self.has_sets:
            return None
        return Solution(array("q", map(int, values)).tobytes())

    @staticmethod
    def work_out(stages: list[Stage], known: dict[Term, Number]) -> None:
        for terms, variable, meaning in stages:
            evaluate(terms, known)
            if variable is not None:
                known[variable] = known[meaning] if isinstance(meaning, Term) else meaning

    def follow_arcs(self, known: dict[Term, Number]) -> None:
        feeding: dict[Term, list[tuple[Extension, int]]] = {label: [] for label in self.labels}
        for own in self.extensions:
            value = known[own.selector] if own.selector else 0
            if value in own.values:
                feeding[own.targets[at := own.values.index(value)]].append((own, at))  # type: ignore[arg-type]
        order = upstream_first(feeding)
        floors = {variable: label.floor for variable, label in self.labels.items()}
        for _ in range(PASSES):
            for variable in order:
                label = self.labels[variable]
                amounts = [extended(own, at, known) for own, at in feeding[variable]]
                base = known[label.base] if isinstance(label.base, Term) else label.base
                amount = base + sum(amounts) if label.is_sum else max(amounts, default=base)
                amount = min(max(amount, floors[variable]), label.ceiling)
                known[variable] = ceil(amount) if variable.is_integer else amount
            waits = [(own.targets[0], extended(own, 0, known)) for own in self.waits]
            late = [(variable, due) for variable, due in waits if known[variable] < due]
            for variable, due in late:
                floors[variable] = max(floors[variable], due)
            if not late:
                return


def upstream_first(feeding: Mapping[Term, list[tuple[Extension, int]]]) -> list[Term]:
    """Stops that share a label close a cycle, which is entered where a value arrives."""
    readers: dict[Term, list[Term]] = {label: [] for label in feeding}
    waiting = dict.fromkeys(feeding, 0)
    for label, extensions in feeding.items():
        for source in (own.sources[at] for own, at in extensions if own.sources):
            readers[source].append(label)
            waiting[label] += 1
    ready = [label for label, count in waiting.items() if not count]
    reached = [label for label, count in waiting.items() if count < len(feeding[label])]
    order: dict[Term, None] = {}
    while ready or reached:
        if (label := (ready or reached).pop()) not in order:
            order[label] = None
            for reader in readers[label]:
                waiting[reader] -= 1
                (reached if waiting[reader] else ready).append(reader)
    return [*order, *(label for label in feeding if label not in order)]


def extended(own: Extension, at: int, known: Mapping[Term, Number]) -> Number:
    amount = own.steps[at] + (own.carry * known[own.sources[at]] if own.sources else 0)
    amount = max(amount, own.floors[at]) if own.floors else amount
    return min(amount, own.ceilings[at]) if own.ceilings else amount
