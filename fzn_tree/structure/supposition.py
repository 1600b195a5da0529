"""Suppose that an arc is chosen, and simplify: what does a row then say of the labels?

An element, an if-then-else, a reified equation and a big-M row all become the same few relations:
one label against a constant, or one against another. Resources are read from those relations, and
so are the graphs that a model writes by hand.

Arcs that differ only in what they look up are supposed together. A variable then stands in for each
lookup, and its *column* lists what the arcs find there.
"""

from __future__ import annotations

from math import inf

from cython import Py_ssize_t, bint, cast, cfunc
from cython.cimports.fzn_tree.model.canonical.algebra import (
    demands,
    flatten,
    substitute,
    suppose,
    telling_values,
)
from cython.cimports.fzn_tree.model.canonical.terms import (
    ARRAY,
    ELEMENT,
    MAXIMUM,
    SUM,
    VARIABLE,
    Term,
    ratio,
    results,
)

from fzn_tree.model.canonical.algebra import DEEPEST, walk
from fzn_tree.model.canonical.terms import MANY, Number, Value, free

FEWEST_TOGETHER = 4


class RangedRow:
    """low <= term <= high. Rows of one `family` are alike."""

    def __init__(self, term: Term, low: Number, high: Number, family: str) -> None:
        self.term, self.family = term, family
        self.low: Number = low
        self.high: Number = high


class Extension:
    """Resource extensions: target >= carry * source + step, or the target is that.

    Each list has an entry for each of the selector's `values`, at which that one holds. With no
    selector it always holds. The result is kept within any `floors` and `ceilings`.
    """

    def __init__(
        self,
        selector: Term | None,
        values: list[int],
        targets: list[Term],
        sources: list[Term] | None,
        carry: Number,
        steps: list[Number],
    ) -> None:
        self.selector = selector
        self.values: list[int] = values
        self.targets: list[Term] = targets
        self.sources: list[Term] | None = sources
        self.carry: Number = carry
        self.steps: list[Number] = steps
        self.floors: list[Number] | None = None
        self.ceilings: list[Number] | None = None


class Relation:
    """At each of the selector's `values`: low <= the weighted labels + any shift <= high.

    `labels` has a column for each weight. A relation that holds a maximum or a minimum can be read
    just one way: as an `extension` into the first column. One on no label rules its values out.
    """

    def __init__(self, values: list[int], low: Number, high: Number) -> None:
        self.values: list[int] = values
        self.labels: list[list[Term]] = []
        self.weights: list[Number] = []
        self.shifts: list[Number] | None = None
        self.low: Number = low
        self.high: Number = high

    def is_equation(self) -> bint:
        return self.low == self.high

    def rooms(self, limit: Number, weight: Number) -> list[Number]:
        """What a limit leaves for the labels at each value, over a weight."""
        if self.shifts is None or abs(limit) == inf:
            return [ratio(limit, weight)] * len(self.values)
        return scaled(self.shifts, ratio(-1, weight), ratio(limit, weight))

    def extension_into(self, side: Py_ssize_t, limit: Number) -> Extension:
        """Solve `sum = limit` for one of the labels."""
        weight, has_source = self.weights[side], len(self.labels) == 2
        sources = self.labels[1 - side] if has_source else None
        carry = ratio(-self.weights[1 - side], weight) if has_source else 0
        steps = self.rooms(limit, weight)
        return Extension(self.selector, self.values, self.labels[side], sources, carry, steps)


@cfunc
def scaled(numbers: list, scale: Number, shift: Number) -> list:
    if scale == 1 and not shift:
        return numbers
    return [scale * number + shift for number in numbers]


def is_label(term: Term) -> bint:
    return term.operation == VARIABLE and term.is_open


def linear(value: Value) -> tuple[dict[Term, Number], Number]:
    """As `flatten`, and quicker on the short sums that most residues are."""
    if type(value) is not Term or cast(Term, value).depth > 2:
        return flatten(value)
    term = cast(Term, value)
    if term.operation != SUM:
        return {term: 1}, 0
    return {term.arguments[at]: term.weights[at] for at in range(len(term.weights))}, term.constant


def relations_of(row: RangedRow) -> tuple[list[Relation], bool]:
    """Of a row with at most one input; and whether they say all that it does."""
    term, selector, found = row.term, row.term.selector, []
    if term.depth > DEEPEST or selector is MANY:
        return found, False
    values, other = ([0], None) if selector is None else telling_values(term, selector)
    if other is not None and demands(suppose(term, selector, other), row.low, row.high):
        values = selector.values
    is_whole: bint = True
    for value in (
        values if len(values) < FEWEST_TOGETHER else add_together(row, list(values), found)
    ):
        residue = term if selector is None else suppose(term, selector, value)
        is_whole &= add_relations(row, residue, [value], None, found)
    return found, is_whole


@cfunc
def add_relations(
    row: RangedRow, residue: Value, values: list, columns: dict | None, found: list
) -> bint:
    is_whole: bint = True
    for limited in demands(residue, row.low, row.high):
        relation = relation_of(limited, values, columns, row.term.selector)
        is_whole &= relation is not None
        if relation is not None and relation.values:
            relation.row = row
            found.append(relation)
    return is_whole


@cfunc
def add_together(row: RangedRow, values: list, found: list) -> list:
    """Returns the values that must be supposed one by one."""
    selector, lookups, labels = row.term.selector, {}, set()
    if not list_lookups(row.term, values, lookups, labels):
        return values
    kinds = [kinds_in(lookup, column, labels) for lookup, column in lookups.items()]
    kinds = [own for own in kinds if own.count(own[0]) < len(own)] or [[0] * len(values)]
    cases, single = {}, []
    for at, key in enumerate(kinds[0] if len(kinds) == 1 else zip(*kinds, strict=True)):
        cast(list, cases.get(key) or cases.setdefault(key, [])).append(at)
    for places in cases.values():
        known, columns, own, relations = {}, {}, pick(values, places), []
        if len(own) >= FEWEST_TOGETHER:
            for lookup, column in lookups.items():
                known[lookup] = stand_in(lookup, pick(column, places), columns)
            residue = substitute(row.term, selector, known.get(selector, own[0]), known)
            if add_relations(row, residue, own, columns, relations):
                found.extend(relations)
                continue
        single.extend(own)
    return single


@cfunc
def pick(items: list, places: list) -> list:
    return [items[cast(Py_ssize_t, place)] for place in places]


@cfunc
def list_lookups(term: Term, values: list, lookups: dict, labels: set) -> bint:
    """The tables and elements on a term's input, with their columns; and its other labels."""
    parts = [term]
    part: Term
    for part in parts:
        if part.selector is None:
            labels.update(walk([part]))
        elif part.operation == ARRAY:
            return False
        elif part.is_tabular() and part.operation != SUM:
            lookups[part] = results(part, values)
        elif part.operation == ELEMENT and part.arguments[1].selector is None:
            index, entries = cast(Term, part.arguments[0]), cast(Term, part.arguments[1]).arguments
            if not index.is_tabular() or index.low < 0 or index.high >= len(entries):
                return False
            lookups[part] = pick(entries, results(index, values))
        else:
            parts.extend([own for own in part.arguments if type(own) is Term and own not in parts])
    return True


@cfunc
def kinds_in(lookup: Term, column: list, labels: set) -> list:
    """Arcs go together if their guards agree, and each element gives all a label or a constant."""
    if lookup.operation != ELEMENT:
        return column if lookup.is_boolean() else [0]
    return [kind_of(entry, labels) if type(entry) is Term else 0 for entry in column]


@cfunc
def kind_of(entry: Term, labels: set) -> object:
    return 1 if is_label(entry) and entry not in labels else entry


@cfunc
def stand_in(lookup: Term, column: list, columns: dict | None) -> Value:
    if column.count(column[0]) == len(column):
        return column[0]
    variable = free(0, lookup.low, lookup.high, lookup.is_integer)
    columns[variable] = column
    return variable


@cfunc
def affine(value: Value, columns: dict | None, terms: list, weights: list) -> tuple:
    """List the terms that are not numbers. Returns the constant, and any shifts."""
    found: dict
    found, constant = linear(value)
    shifts: list = None
    for term, weight in found.items():
        column = None if columns is None else columns.get(term)
        if column is None or type(column[0]) is Term:
            terms.append(term)
            weights.append(weight)
        elif shifts is None:
            shifts = scaled(column, weight, 0)
        else:
            shifts = [shifts[at] + weight * column[at] for at in range(len(shifts))]
    return constant, shifts


@cfunc
def column_of(label: Term, count: Py_ssize_t, columns: dict | None) -> list:
    return [label] * count if columns is None or label not in columns else columns[label]


def relation_of(
    limited: tuple, values: list, columns: dict | None, selector: Term | None
) -> Relation:
    """None if a limit is no relation. The errors of float sums widen it."""
    terms, weights, labels = [], [], []
    constant, shifts = affine(limited[0], columns, terms, weights)
    relation = Relation(values, limited[1] - constant, limited[2] - constant)
    relation.selector, relation.shifts = selector, shifts
    for at in range(len(terms)):
        term, weight = cast(Term, terms[at]), weights[at]
        if term.operation == VARIABLE and term.number < 0:
            relation.low -= abs(weight) * term.high
            relation.high += abs(weight) * term.high
        else:
            place = 0 if labels and not is_label(labels[0]) else len(labels)
            labels.insert(place, term)
            relation.weights.insert(place, weight)
    if not labels:
        places = enumerate(shifts or [0] * len(values))
        relation.values = [values[k] for k, s in places if not relation.low <= s <= relation.high]
        return relation
    if len(labels) > 2 or not is_label(labels[0]):
        return None
    relation.labels = [column_of(label, len(values), columns) for label in labels]
    if len(labels) == 2 and not is_label(labels[1]):
        return relation if read_maximum(relation, labels[1], columns) else None
    is_difference = len(labels) < 2 or (relation.weights[0] > 0) != (relation.weights[1] > 0)
    return relation if is_difference else None


@cfunc
def read_maximum(relation: Relation, term: Term, columns: dict | None) -> bint:
    """label = scale * max(constant, a * other + b) + step, or is at least that."""
    (weight, factor), count = relation.weights, len(relation.values)
    limit = relation.low if weight > 0 else relation.high
    if term.operation != MAXIMUM or len(term.arguments) != 2 or abs(limit) == inf:
        return False
    scale, steps, sides = ratio(-factor, weight), relation.rooms(limit, weight), {}
    for argument in term.arguments:
        sources, carries = [], []
        constant, shifts = affine(argument, columns, sources, carries)
        own = scaled(shifts or [0] * count, scale, scale * constant)
        sides[len(sources)] = sources, carries, [own[at] + steps[at] for at in range(count)]
    if sides.keys() != {0, 1} or not is_label(sides[1][0][0]):
        return False
    [source], [carry], steps = sides[1]
    relation.labels[1] = column_of(source, count, columns)
    targets, sources = relation.labels
    extension = Extension(
        relation.selector, relation.values, targets, sources, scale * carry, steps
    )
    if scale > 0:
        extension.floors = sides[0][2]
    else:
        extension.ceilings = sides[0][2]
    relation.extension = extension
    return True
