"""Seeded random float models, whose values crowd round the places where rounding decides."""

import math
from dataclasses import replace
from fractions import Fraction

from fzn_tree.model.kinds.signatures import signatures_of
from tests.harness import float_definitions
from tests.harness.float_definitions import Continuous, Summed, computed, is_comparison
from tests.harness.generator import Generator

ORDINARY = (0, 1, 2, 3, 0.5, 2.5, 0.1, 0.2, 0.3, 0.7, 0.9, 1.1, 1 / 3, 2 / 3, math.sqrt(2), math.pi / 2)  # fmt: skip
EXTREME = (5e-324, 1e-300, 1e-20, 0.001, 0.49999999999999994, 1e14, 2.0**53, 1e17, 1.1e23, 1e308)
ELEMENTS = [f"array_{form}" for form in ("float_element", "var_float_element")]
ELEMENTS.append("array_var_float_element_nonshifted")
FORMS = [name + form for name in float_definitions.RELATIONS for form in ("", "_reif", "_imp")]
NAMES = list(dict.fromkeys([*float_definitions.CONSTRAINTS, *ELEMENTS, *FORMS]))
ARITHMETIC = [name for name in NAMES if name in float_definitions.FUNCTIONS or "_lin_" in name]


def moved(number, steps):
    for _ in range(abs(steps)):
        number = math.nextafter(number, math.copysign(1.7e308, steps))
    return number


class FloatGenerator(Generator):
    """With `continuous`, a variable is a range of a few doubles and not a set of them."""

    def __init__(self, seed, size=4000, extreme=False, continuous=False):
        super().__init__(seed, size, extreme)
        self.continuous = continuous

    def constant(self):
        numbers = EXTREME if self.extreme and self.chance(0.4) else ORDINARY
        return float(self.random.choice(numbers)) * self.random.choice((1, 1, -1))

    def real(self, near=()):
        near = [x for x in near if x is not None and math.isfinite(x)] or [self.constant()]
        centre = self.random.choice(near)
        if self.continuous and self.chance(0.8) and self.model.size() < 200:
            steps = range(-self.random.randint(0, 3), self.random.randint(2, 4))
            return self.model.new("float", [Continuous(moved(centre, step)) for step in steps])
        values = {moved(x, self.random.choice((0, 0, 0, 1, -1, 2))) for x in near[:3] * 2}
        values |= {self.constant() for _ in range(self.random.randint(0, 2))}
        apart = []  # a set that holds two neighbours is read as a range
        for value in self.random.sample(sorted(values), len(values)):
            if moved(value, 1) not in apart and moved(value, -1) not in apart:
                apart.append(value)
        if self.continuous:  # a repeated variable would bring in the check over the reals
            return self.model.new("float", sorted(apart)[:2])
        return self.term("float", sorted(apart), centre)

    def samples(self, terms):
        """A few ways to give each term one of its values."""
        choices = [getattr(term, "values", [term]) for term in terms]
        return [[self.random.choice(values) for values in choices] for _ in range(3)]

    def linear(self, count):
        weights = [self.random.choice((1.0, -1.0, self.constant())) for _ in range(count)]
        is_continuous, self.continuous = self.continuous, self.continuous and self.chance(0.6)
        terms = [self.real() for _ in weights]
        self.continuous = is_continuous

        def total(*values):
            return float(
                sum(Fraction(w) * Fraction(v) for w, v in zip(weights, values, strict=True))
            )

        totals = [computed(total, values) or 0.0 for values in self.samples(terms)]
        if self.chance(0.4):
            return [[*weights, -1.0], [*terms, self.real(totals)], 0.0]
        return [weights, terms, moved(totals[0], self.random.choice((0, 0, 0, 1, -1, 3)))]

    def arguments(self, name):
        if "float" not in name:
            return super().arguments(name)
        plain = name.removesuffix("_reif").removesuffix("_imp")
        arguments = self.plain_arguments(plain)
        if name == "float_lin_eq":
            self.mark_result(*arguments)
        return arguments + [self.boolean() for _ in range(plain != name)]

    def mark_result(self, weights, terms, limit):
        kinds = [type(getattr(term, "values", [term])[0]) for term in terms]
        is_defined = Continuous in kinds and kinds.index(Continuous) == len(terms) - 1
        if is_defined and weights[-1] == -1 and not is_comparison(weights, limit):
            values = tuple(map(Summed, terms[-1].values))
            for value in values:
                value.ends = (values[0], values[-1])
            terms[-1] = self.model.variables[terms[-1].index] = replace(terms[-1], values=values)

    def plain_arguments(self, name):
        count = self.random.randint(0, 3)
        if "_lin_" in name:
            return self.linear(count)
        if function := (float_definitions.FUNCTIONS | float_definitions.SELECTIONS).get(name):
            signature = signatures_of(name)[0].words
            inputs = [self.real() for _ in signature[1:]]
            return [*inputs, self.real([computed(function, x) for x in self.samples(inputs)])]
        if name == "int2float":
            integer = self.integer()
            return [integer, self.real([float(n) for [n] in self.samples([integer])])]
        x = self.real()
        near = [value for [value] in self.samples([x])]
        if name in float_definitions.ROUNDINGS:
            return [x, self.within(-3, 3)]
        if name.startswith("array_"):
            array = [self.real(near) for _ in range(count)]
            return [self.within(1, count), array, x] if name in ELEMENTS else [x, array]
        ends = sorted({*near, self.constant(), 9.0, -9.0})
        rows = {
            "float_in": [x, near[0], self.random.choice(ends)],
            "float_dom": [x, ends[: len(ends) // 2 * 2]],
            "float_set_in": [x, frozenset(near)],
        }
        return rows.get(name) or [x, self.real(near)]

    def show_through_booleans(self):
        """The solver counts close floats as one solution, so the output must tell them apart."""
        model = self.model
        for var in [var for var in model.variables if var.kind == "float"]:
            model.hidden.add(var)
            place = model.new("int", range(len(var.values)))
            for index, value in enumerate(var.values):
                flag = model.new("bool")
                model.add("float_in_reif", var, value, value, flag)
                model.add("int_eq_reif", place, index, flag)


def single(name, seed, continuous=False):
    generator = FloatGenerator(f"{name} {seed}", 300, seed % 3 == 0, continuous)
    generator.add(name)
    generator.add_search()
    generator.show_through_booleans()
    return generator.model


def mixed(seed):
    generator = FloatGenerator(seed, 1000, seed % 3 == 0)
    for _ in range(generator.random.randint(2, 5)):
        before = list(generator.model.constraints)
        generator.add(generator.random.choice(ARITHMETIC if generator.chance(0.6) else NAMES))
        if generator.chance(0.8) and not generator.model.brute_force():
            generator.model.constraints = before
    generator.add_search()
    generator.show_through_booleans()
    return generator.model
