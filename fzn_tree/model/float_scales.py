"""The scale of each float variable, from the constants that the model relates it to.

Tolerances follow it, so a model in nanometres is solved as the same model in metres is. Declared
bounds are often far too wide, so they only cap a scale, or stand in where no constant is near.
"""

from __future__ import annotations

from itertools import pairwise
from math import inf, sqrt, ulp

from fzn_tree.model.float_relations import FloatRelations
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.model.float_relations import Definition, Operand, Sum

SMALLEST, LARGEST = 1e-200, 1e200  # of a scale
NOISE = 1e-13  # of the model's median constant: less is left over from cancellation, unless short
UNBOUNDED = 1e3  # stands in for the size of a whole number without bounds


class Scale:
    """The `least` and the `most` that the model suggests for a size that is not zero.

    `resolution` is the smallest difference between two values that the model itself makes.
    """

    __slots__ = ("least", "most", "resolution")

    def __init__(self, least: float, most: float, resolution: float = inf) -> None:
        if not SMALLEST <= resolution <= least <= most <= LARGEST:
            least = min(max(least, SMALLEST), LARGEST)
            most, resolution = min(max(most, least), LARGEST), min(max(resolution, SMALLEST), least)
        self.least, self.most, self.resolution = least, most, resolution

    def typical(self) -> float:
        """The size nearest to 1, so that only agreement makes a scale small or large."""
        return min(max(1.0, self.least), self.most)

    def times(self, factor: float) -> Scale:
        if factor == 1:
            return self
        return Scale(self.least * factor, self.most * factor, self.resolution * factor)


ONE = Scale(1.0, 1.0)


def hull(scales: list[Scale]) -> Scale:
    if len(scales) == 1:
        return scales[0]
    least, most = min(s.least for s in scales), max(s.most for s in scales)
    return Scale(least, most, min(s.resolution for s in scales))


def closest(numbers: Iterable[float]) -> float:
    """The least distance between two of them that is more than rounding."""
    gaps = (b - a for a, b in pairwise(sorted(set(numbers))) if b - a > 4 * ulp(max(b, -a)))
    return min(gaps, default=inf)


def is_short(number: float) -> bool:
    return abs(float(f"{number:.12g}") - number) <= 2 * ulp(number)


class FloatScales:
    """`discrete` has the variables that constants and integers define. `order` has definitions."""

    def __init__(self, model: FlatModel, roles: bytes) -> None:
        self.roles = roles
        self.relations = relations = FloatRelations(model)
        self.scales: dict[int, Scale] = {}
        self.reaches = {v: max(-p[0][0], p[-1][1]) for v, p in relations.domains.items()}
        sizes = sorted(abs(constant) for _, constant in relations.rows if constant)
        sizes = sizes or sorted(reach for reach in self.reaches.values() if reach < inf)
        self.noise = NOISE * min(sizes[len(sizes) // 2], 1.0) if sizes else 0.0
        self.order = list(relations.in_order(()))
        self.discrete = {definition.result for definition in self.order}
        self.is_linear = relations.function_inputs <= self.discrete
        for definition in self.order:
            self.settle(definition.result, self.defined(definition))
        if len(self.discrete) < len(relations.floats):
            self.scale_continuous()

    def __getitem__(self, variable: int) -> Scale:
        return self.scales.get(variable, ONE)

    def is_meant(self, constant: float) -> bool:
        """Whether it is a size, and not zero or what rounding has left of zero."""
        return 0 < abs(constant) < inf and (abs(constant) > self.noise or is_short(constant))

    def of(self, operand: Operand) -> Scale | None:
        if isinstance(operand, Reference):
            return self.scales.get(operand.number)
        return Scale(abs(operand), abs(operand)) if self.is_meant(operand) else None

    def settle(self, variable: int, scale: Scale | None) -> None:
        low, high = self.relations.bounds(variable)
        near, reach = max(low, -high), max(-low, high)
        if scale is None or not reach:
            return
        least = near if near > 0 and self.is_meant(near) and is_short(near) else scale.least
        least, most = min(max(least, near), reach), min(scale.most, reach)
        self.scales[variable] = Scale(least, most, min(scale.resolution, scale.least))

    def combined(self, parts: list[Scale], steps: Iterable[float]) -> Scale | None:
        """Two steps that nearly agree make a small difference."""
        if not parts:
            return None
        scale = hull(parts)
        return Scale(scale.least, scale.most, min(scale.resolution, closest(steps)))

    def defined(self, definition: Definition) -> Scale | None:
        kind, operands = definition.kind, definition.operands
        constants = [x for x in operands if not isinstance(x, Reference)]
        if kind == "whole":
            reach = max(map(abs, constants))
            return Scale(1.0, reach if reach < inf else UNBOUNDED)
        if kind == "sum":
            pairs = list(zip(definition.weights, operands, strict=True))
            terms = [(w, x.number) for w, x in pairs if w and isinstance(x, Reference)]
            return self.of_row(
                (terms, sum(w * x for w, x in pairs if not isinstance(x, Reference)))
            )
        known = [scale for x in operands if (scale := self.of(x))]
        if kind in ("choice", "abs"):
            return self.combined(known, constants)
        if len(known) < len(operands):
            return None
        x, y = known[0], known[-1]
        if kind == "product":
            return product(x, y)
        return quotient(x, y) if kind == "quotient" else root(x) if kind == "root" else None

    def of_row(self, row: Sum) -> Scale | None:
        """Of the parts that have a scale so far."""
        terms, constant = row
        known = [(self.scales[v].times(abs(w)), v) for w, v in terms if v in self.scales]
        parts = [scale for scale, _ in known] + [s for s in [self.of(constant)] if s]
        return self.combined(parts, (s.resolution for s, v in known if v in self.discrete))

    # Continuous variables.

    def scale_continuous(self) -> None:
        relations = self.relations
        free = [v for v in relations.floats if v not in self.discrete]
        rows = [row for row in relations.rows if any(v not in self.discrete for _, v in row[0])]
        self.spread(rows)
        for variable in free:
            if variable not in self.scales and (reach := self.reaches[variable]) < inf:
                self.settle(variable, Scale(min(reach, 1.0), reach))
        self.spread(rows)
        for variable in free:
            if variable not in self.scales:
                self.settle(variable, ONE)
        # A first scale may rest on one odd constant, so the other rows may raise a small one.
        for variable, scales in self.suggestions(rows, is_first=False).items():
            if own := self.scales.get(variable):
                most = min(max(own.most, hull(scales).most), self.reaches[variable])
                self.scales[variable] = Scale(own.least, most, own.resolution)
        self.compare_constants(rows)
        results = {definition.result for definition in relations.definitions}
        for definition in relations.in_order(self.discrete.union(set(free) - results)):
            self.order.append(definition)
            variable, scale = definition.result, self.defined(definition)
            if scale and variable in self.scales:
                self.settle(variable, hull([scale, self.scales[variable]]))

    def spread(self, rows: list[Sum]) -> None:
        """Breadth first, so that the weights round a cycle cannot compound."""
        rows_of: dict[int, list[int]] = {}
        for number, (terms, _) in enumerate(rows):
            for _, variable in terms:
                rows_of.setdefault(variable, []).append(number)
        due = rows
        while found := self.suggestions(due, is_first=True):
            for variable, scales in found.items():
                self.settle(variable, hull(scales))
            due = [rows[n] for n in {n for variable in found for n in rows_of.get(variable, ())}]

    def suggestions(self, rows: list[Sum], is_first: bool) -> dict[int, list[Scale]]:
        """For the continuous variables that have no scale yet, or else have a small one."""
        found: dict[int, list[Scale]] = {}

        def is_wanted(variable: int) -> bool:
            if variable in self.discrete or not self.reaches[variable]:
                return False
            return variable not in self.scales if is_first else self[variable].most < 1

        for row in rows:
            wanted = [(w, v) for w, v in row[0] if is_wanted(v)]
            if wanted and (scale := self.of_row(row)):
                for weight, variable in wanted:
                    found.setdefault(variable, []).append(scale.times(1 / abs(weight)))
        for operand, scale in self.factors() if is_first else ():
            if isinstance(operand, Reference) and is_wanted(operand.number):
                found.setdefault(operand.number, []).append(scale)
        return found

    def factors(self) -> Iterator[tuple[Operand, Scale]]:
        for triple in self.relations.products:
            x, y, z = map(self.of, triple)
            if x and y:
                yield triple[2], product(x, y)
            elif z and (known := x or y):
                yield triple[1 if x else 0], quotient(z, known)
            elif z and triple[0] == triple[1]:
                yield triple[0], root(z)

    def compare_constants(self, rows: list[Sum]) -> None:
        """x = 1 or x = 1.0000001 makes a small difference, though neither constant is small."""
        values: dict[int, list[float]] = {}
        for terms, constant in rows:
            if len(terms) == 1:
                values.setdefault(terms[0][1], []).append(-constant / terms[0][0])
        for variable, scale in self.scales.items():
            domain = self.relations.domains[variable]
            pairs = domain if len(domain) > 1 else []
            ends = [*values.get(variable, ()), *(e for pair in pairs for e in pair if abs(e) < inf)]
            if len(ends) > 1:
                resolution = min(scale.resolution, closest(ends))
                self.scales[variable] = Scale(scale.least, scale.most, resolution)


def product(x: Scale, y: Scale) -> Scale:
    resolution = min(x.resolution * y.least, x.least * y.resolution)
    return Scale(x.least * y.least, x.most * y.most, resolution)


def quotient(x: Scale, y: Scale) -> Scale:
    return x.times(1 / y.typical())


def root(x: Scale) -> Scale:
    return Scale(sqrt(x.least), sqrt(x.most), x.resolution / sqrt(x.least))
