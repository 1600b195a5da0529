"""Twins whose costs, loads and times are floats, in units from tiny to large.

Wherever the integers meet a limit exactly, the floats tie with it.
"""

import dataclasses
import re
from fractions import Fraction
from random import Random

from tests.differential.builder import bounds
from tests.differential.models import Interval, Model, Variable, substitute
from tests.differential.twins.units import PLAIN, POINT, Units, is_linear

UNITS = [Fraction(2) ** power for power in (-70, -30, -2, 40)]
UNITS += [Fraction(10) ** power for power in (-15, -9, -7, -2, -1, -1, 6, 15)]
ON_FLOATS = ["int_eq_reif", "int_ne_reif", "int_abs", "array_int_element", "array_var_int_element"]
ON_FLOATS += ["array_int_maximum", "array_int_minimum"]
MOST_VALUES = 40  # in a domain that lists them


def has_float_form(name, arguments):
    """Any other product would be rounded."""
    is_switched = name == "int_times" and set(bounds(arguments[1])) <= {0, 1}
    return name in ON_FLOATS or is_switched


class DiscreteTwin:
    """Each float lists its values, or is a function of such. The solutions are just the images."""

    is_discrete = True

    def __init__(self, model, seed):
        self.random, self.drawn = Random(seed), {}
        kept = [x for x in model.decisions if self.is_discrete and len(x.domain) > MOST_VALUES]
        self.units = Units(model, has_float_form, kept)
        self.model = Model(sign=model.sign)
        self.sources = []  # by variable: the index of the integer behind it, and its unit
        self.casts = {}
        for x in model.variables:
            self.add_variable(x, self.unit(x))
        variables = self.model.variables
        for number, (name, arguments, defined) in enumerate(model.constraints):
            written = (self.row if is_linear(name) else self.function)(number, arguments)
            name = name if written is None else name.replace("int", "float")
            arguments = written or substitute(arguments, variables)
            self.model.constraints.append((name, arguments, substitute(defined, variables)))
        self.model.objective = variables[model.objective.index]
        self.model.step = in_units(1, self.unit(model.objective))
        if all(variables[int(n)].kind != "float" for n in re.findall(r"v(\d+)", model.search)):
            self.model.search = model.search

    def unit(self, item):
        """None for what stays an integer."""
        own = self.units.scales.of(item)
        if own != PLAIN and own not in self.drawn:
            self.drawn[own] = self.random.choice([*UNITS, None])
        return self.drawn.get(own)

    def add_variable(self, x, unit, **changes):
        if unit:
            is_listed = isinstance(x.domain, list) or self.is_discrete
            domain = Interval(*(in_units(end, unit) for end in bounds(x)))
            if is_listed and not (x.is_defined or changes):
                domain = [in_units(value, unit) for value in x.domain]
            changes |= {"kind": "float", "domain": domain}
        index = len(self.sources)
        self.sources.append((x.index, unit))
        self.model.variables.append(dataclasses.replace(x, index=index, planted=None, **changes))
        return self.model.variables[-1]

    def as_float(self, x, unit=1):
        if isinstance(x, list):
            return [self.as_float(item, unit) for item in x]
        if not isinstance(x, Variable):
            return in_units(x, unit)
        own = self.model.variables[x.index]
        if own.kind != "float" and x not in self.casts:
            cast = self.casts[x] = self.add_variable(x, 1, is_defined=True)
            self.model.constraints.append(("int2float", [own, cast], cast))
        return self.casts.get(x, own)

    def function(self, number, arguments):
        """The arguments of the float form, or None if it stays on integers."""
        items = self.units.items[number]
        if not any(map(self.unit, items)):
            return None
        written = []
        for item, argument in zip(items, arguments, strict=True):
            is_factor = item == PLAIN and len(written) == 1
            if item == PLAIN and not is_factor:
                written.append(substitute(argument, self.model.variables))
            else:
                written.append(self.as_float(argument, self.unit(item) or 1))
        return written

    def row(self, number, arguments):
        weights, xs, limit, *truth = arguments
        if not (unit := self.unit((number, POINT))):
            return None
        pairs = zip(weights, xs, strict=True)
        weights = [in_units(w, 1 if self.units.is_scaled(x) else unit) for w, x in pairs]
        truth = substitute(truth, self.model.variables)
        return [weights, self.as_float(xs), in_units(limit, unit), *truth]

    def image(self, solution):
        return tuple(in_units(solution[index], unit) for index, unit in self.sources)


class ContinuousTwin(DiscreteTwin):
    """Its floats range over intervals, so it also has solutions between the images."""

    is_discrete = False


def in_units(value, unit):
    return value if unit is None else float(value * unit)
