"""Write a model around a planted solution, in the forms that MiniZinc's flattening gives.

A sum is a list of (weight, term), and a term is a Variable or an integer. A set counts as its size.
"""

import operator
from random import Random

from tests.differential.models import Model, Variable, mask, members, show
from tests.harness.definitions import divide as quotient

SET_OPERATIONS = {
    "union": operator.or_,
    "intersect": operator.and_,
    "diff": lambda a, b: a & ~b,
    "symdiff": operator.xor,
}


def planted(term):
    if not isinstance(term, Variable):
        return term
    return term.planted.bit_count() if term.kind == "set" else term.planted


def bounds(term):
    if not isinstance(term, Variable):
        return term, term
    return (0, len(term.universe)) if term.kind == "set" else (term.domain[0], term.domain[-1])


def planted_sum(terms):
    return sum(weight * planted(term) for weight, term in terms)


def ones(terms):
    return [(1, term) for term in terms]


class Builder:
    def __init__(self, seed):
        self.random = Random(seed)
        self.model = Model()
        self.definitions = {}
        # Most models have none, since one is enough to turn off capacity cuts and depth limits.
        self.half_reified = self.random.choice((0, 0, 0.5))

    def chance(self, probability):
        return self.random.random() < probability

    def variable(self, domain, value, **kind):
        self.model.variables.append(Variable(len(self.model.variables), domain, int(value), **kind))
        return self.model.variables[-1]

    def integer(self, low, high, value=None):
        value = self.random.randint(low, high) if value is None else value
        return self.variable(range(low, high + 1), value)

    def boolean(self, value=None):
        return self.variable(range(2), self.chance(0.5) if value is None else value, kind="bool")

    def subset(self, size):
        """Of 1..size."""
        return self.variable(range(2**size), self.random.getrandbits(size), kind="set")

    def post(self, name, *arguments):
        self.model.constraints.append((name, list(arguments), None))

    # Functions. Each gives the variable that it defines.

    def define(self, name, arguments, value, span=None, kind="int"):
        """The new variable takes the place of `...` in the arguments; with no span it is Boolean."""
        key = name, show(arguments)
        if key not in self.definitions:
            domain = range(min(span), max(span) + 1) if span else range(2)
            result = self.variable(domain, value, kind=kind if span else "bool", is_defined=True)
            self.model.constraints.append((name, fill(arguments, result), result))
            self.definitions[key] = result
        return self.definitions[key]

    def as_integer(self, term):
        if isinstance(term, Variable) and term.is_boolean:
            return self.define("bool2int", [term, ...], term.planted, (0, 1))
        if isinstance(term, Variable) and term.kind == "set":
            return self.define("set_card", [term, ...], planted(term), bounds(term))
        return term

    def equal(self, a, b):
        return self.define("int_eq_reif", [a, b, ...], planted(a) == planted(b))

    def unequal(self, a, b):
        return self.define("int_ne_reif", [a, b, ...], planted(a) != planted(b))

    def both(self, a, b):
        return self.define("array_bool_and", [[a, b], ...], a.planted and b.planted)

    def is_at_most(self, terms, limit):
        arguments = [*self.row(terms, limit), ...]
        return self.define("int_lin_le_reif", arguments, planted_sum(terms) <= limit)

    def total(self, terms):
        weights, xs, rest = self.row(terms, 0)
        ends = [sorted(weight * end for end in bounds(term)) for weight, term in terms]
        span = sum(low for low, _ in ends), sum(high for _, high in ends)
        return self.define(
            "int_lin_eq", [[*weights, -1], [*xs, ...], rest], planted_sum(terms), span
        )

    def element(self, index, items):
        span = [end for value in index.domain for end in bounds(items[value - 1])]
        is_constant = not any(isinstance(item, Variable) for item in items)
        name = "array_int_element" if is_constant else "array_var_int_element"
        return self.define(name, [index, items, ...], planted(items[index.planted - 1]), span)

    def times(self, a, b):
        a, b = self.as_integer(a), self.as_integer(b)
        span = [x * y for x in bounds(a) for y in bounds(b)]
        return self.define("int_times", [a, b, ...], planted(a) * planted(b), span)

    def divide(self, a, b):
        reach = max(map(abs, bounds(a)))
        return self.define(
            "int_div", [a, b, ...], quotient(planted(a), planted(b)), (-reach, reach)
        )

    def remainder(self, a, b):
        reach = max(map(abs, bounds(b)))
        value = planted(a) - planted(b) * quotient(planted(a), planted(b))
        return self.define("int_mod", [a, b, ...], value, (-reach, reach))

    def absolute(self, a):
        return self.define("int_abs", [a, ...], abs(planted(a)), (0, max(map(abs, bounds(a)))))

    def extreme(self, choose, terms):
        """`choose` is min or max."""
        span = [choose(ends) for ends in zip(*map(bounds, terms), strict=True)]
        name = f"array_int_{choose.__name__}imum"
        return self.define(name, [..., terms], choose(map(planted, terms)), span)

    def member(self, element, s):
        return self.define("set_in_reif", [element, s, ...], planted(element) in members(s.planted))

    def is_subset(self, a, b):
        return self.define("set_subset_reif", [a, b, ...], not a.planted & ~b.planted)

    def combine(self, operation, a, b):
        value = SET_OPERATIONS[operation](a.planted, b.planted)
        return self.define(f"set_{operation}", [a, b, ...], value, (0, a.domain[-1]), "set")

    def set_element(self, index, sets, size=None):
        """Constant sets need the size of their universe."""
        chosen = sets[index.planted - 1]
        name = "array_set_element" if size else "array_var_set_element"
        value, largest = (
            (mask(chosen), 2**size - 1) if size else (chosen.planted, chosen.domain[-1])
        )
        return self.define(name, [index, sets, ...], value, (0, largest), "set")

    # Constraints.

    def row(self, terms, limit):
        """The arguments of a linear constraint, with constants moved to the right."""
        free = [(weight, term) for weight, term in terms if isinstance(term, Variable)]
        limit -= planted_sum(terms) - planted_sum(free)
        return [weight for weight, _ in free], [self.as_integer(term) for _, term in free], limit

    def linear(self, relation, terms, limit, when=None):
        """`relation` is "le" or "eq". A condition is written half or fully reified."""
        name, row = f"int_lin_{relation}", self.row(terms, limit)
        if when is None:
            self.post(name, *row)
        elif self.chance(self.half_reified):
            self.post(f"{name}_imp", *row, when)
        else:
            holds = planted_sum(terms) == limit or (relation == "le" and planted_sum(terms) < limit)
            self.clause([self.define(f"{name}_reif", [*row, ...], holds)], [when])

    def near_planted(self, terms, slack, when=None):
        """Keep a sum at most a little above its planted value."""
        self.linear("le", terms, planted_sum(terms) + self.random.randint(0, slack), when)

    def clause(self, positive, negative=()):
        self.post("bool_clause", list(positive), list(negative))

    def minimise(self, terms):
        """Sometimes as the maximum of the negation."""
        self.model.sign = self.random.choice((1, 1, -1))
        self.model.objective = self.total([(self.model.sign * w, term) for w, term in terms])

    def branch_on(self, variables):
        kind = variables[0].kind
        order = self.random.choice(("input_order", "first_fail", "dom_w_deg", "smallest"))
        last = "outdomain_min" if kind == "set" else "indomain_random"
        value = self.random.choice(("indomain_min", "indomain_max", last))
        self.model.search = f":: {kind}_search({show(variables)}, {order}, {value}, complete)"


def fill(argument, result):
    if isinstance(argument, list):
        return [fill(item, result) for item in argument]
    return result if argument is ... else argument
