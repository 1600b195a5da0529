"""A twin with weights, labels, times and capacities anywhere in the range of integers."""

import dataclasses
import itertools
from random import Random

from tests.differential.builder import bounds
from tests.differential.models import Model, Variable, leaves, mentioned, substitute
from tests.differential.twins.units import PLAIN, POINT, Units, is_linear
from tests.harness.definitions import dot

LARGEST = 2**63 - 2
BITS = (28, 53), (54, 63), (54, 63)
LEAST_NOISY_SCALE = 2**20  # all the noise in a sum then adds up to less than half a step


class LargeTwin:
    """A value becomes scale * value + origin, so the twin also has solutions between the images.

    Costs and knapsacks get *noise* in their lowest bits, which leaves no common factor, and turns
    ties into differences that a double cannot hold.
    """

    is_discrete = True

    def __init__(self, model, seed):
        self.small, self.units = model, Units(model)
        self.reach = {}  # by class of scale
        for x in model.variables:
            own = self.units.scales.of(x)
            self.reach[own] = max(self.reach.get(own, 1), *map(abs, bounds(x)))
        self.noisy = noisy_variables(model)
        for self.halvings in itertools.count():
            self.random, self.drawn = Random(seed), {}
            self.build()
            numbers = [end for x in self.model.variables for end in bounds(x)]
            numbers += leaves([arguments for _, arguments, _ in self.model.constraints])
            if all(abs(n) <= LARGEST for n in numbers if isinstance(n, int)):
                return

    def number(self, fewest_bits, most_bits):
        bits = self.random.randint(fewest_bits, most_bits)
        return self.random.randrange(2 ** (bits - 1), 2**bits) >> self.halvings

    def unit(self, item):
        """The scale and the origin of a class. One origin lets differences keep their form.

        Some classes stay small: with a large cost, no relaxation would read the loads and times.
        """
        own = self.units.scales.of(item)
        if own not in self.drawn:
            reach = self.reach.get(own, 100)
            is_cost = own == self.units.scales.of(self.small.objective)
            kinds = [(1, 0), (0, 1), (1, 1), *[(0, 0)] * (2 if is_cost else 1)]
            is_scaled, is_moved = self.random.choice(kinds)
            # Beside an origin beyond 2^53, a double misjudges a short step the most.
            span = self.number(*((12, 40) if is_moved else self.random.choice(BITS)))
            scale = span // reach * (is_scaled and own != PLAIN)
            origin = self.number(*self.random.choice(BITS))
            if self.random.random() < 0.2:  # to the very end of the range
                origin = LARGEST - (scale or 1) * (reach + 1) + 1 >> self.halvings
            origin = origin * is_moved >> (own == PLAIN)  # nodes are numbered within 2^62
            self.drawn[own] = scale or 1, self.random.choice((origin, origin, -origin))
        return self.drawn[own]

    def scale(self, item):
        return self.unit(item)[0]

    def origin(self, item):
        return 0 if self.units.origins.of(item) == PLAIN else self.unit(item)[1]

    def has_noise(self, x):
        return x in self.noisy and self.scale(x) >= LEAST_NOISY_SCALE

    def build(self):
        small = self.small
        self.maps = [(self.scale(x), self.origin(x)) for x in small.variables]
        self.variables = [self.variable(x, *self.maps[x.index]) for x in small.variables]
        constraints = [
            (name, self.arguments(number, name, arguments, x), substitute(x, self.variables))
            for number, (name, arguments, x) in enumerate(small.constraints)
        ]
        objective, step = self.variables[small.objective.index], self.scale(small.objective)
        self.model = Model(self.variables, constraints, objective, small.sign, small.search, step)

    def variable(self, x, scale, origin):
        margin = scale // 2 * self.has_noise(x)
        low, high = (scale * x.domain[end] + origin for end in (0, -1))
        domain = range(low - margin, high + margin + 1)
        if isinstance(x.domain, list):
            domain = [scale * value + origin for value in x.domain]
        return dataclasses.replace(x, domain=domain, planted=None)

    def arguments(self, number, name, arguments, defined):
        if is_linear(name):
            return self.row(number, name, arguments, defined)
        items = zip(self.units.items[number], arguments, strict=True)
        return [self.argument(*pair, self.has_noise(defined)) for pair in items]

    def argument(self, item, argument, has_noise):
        if isinstance(argument, list):
            return [self.argument(item, part, has_noise) for part in argument]
        if isinstance(argument, Variable) or item == PLAIN:
            return substitute(argument, self.variables)
        return self.scale(item) * argument + self.origin(item) + noise(argument) * has_noise

    def row(self, number, name, arguments, defined):
        weights, xs, limit, *truth = arguments
        scale = self.scale((number, POINT))
        is_knapsack = name == "int_lin_le" and len(set(weights)) > 3 and scale >= LEAST_NOISY_SCALE
        has_noise = is_knapsack or self.has_noise(defined)
        weights = [
            w if self.units.is_scaled(x) else scale * w + noise(w) * has_noise
            for w, x in zip(weights, xs, strict=True)
        ]
        limit = scale * limit + dot(weights, [self.maps[x.index][1] for x in xs])
        if name == "int_lin_le" and (is_knapsack or any(map(self.has_noise, xs))):
            limit += scale // 2
        return [weights, substitute(xs, self.variables), limit, *substitute(truth, self.variables)]

    def image(self, solution):
        values = [
            s * value + origin for (s, origin), value in zip(self.maps, solution, strict=True)
        ]
        for name, arguments, x in self.model.constraints:
            if x and self.has_noise(self.small.variables[x.index]):
                first, second, third = substitute(arguments, values)
                if is_linear(name):
                    values[x.index] += dot(first, second) - third
                else:
                    values[x.index] = second[first - 1]
        return tuple(values)


def noise(number):
    """The same for equal numbers, so that symmetric distances stay so."""
    return number**3 % 11 if abs(number) > 1 else 0


def noisy_variables(model):
    """The sums and table entries that nothing reads but inequalities and other such sums."""
    noisy, exact = set(), set()
    for name, arguments, defined in reversed(model.constraints):
        if defined and defined not in exact and name in ("int_lin_eq", "array_int_element"):
            noisy.add(defined)
        elif name != "int_lin_le":
            exact.update(mentioned(arguments))
        if name == "array_int_element":
            exact.add(arguments[0])
    return noisy
