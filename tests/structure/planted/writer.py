"""FlatZinc as MiniZinc would write it, and the near misses of a conditional row."""

from fractions import Fraction

RANGE = 2**62
# An offset and a unit. A label or an amount is the offset plus a few units.
INTEGER_SCALES = [
    *[(0, 1)] * 3,
    (-7, 3),
    (2**31 - 5, 1),
    (2**53 - 3, 1),
    (1_700_000_000_000_000_100, 1_000_000),
    (-(2**61) + 1, 1001),
    (2**62 - 2**12 - 1, 3),
    (1, 2**53 + 1),
    (0, 2**55 - 1),
]
FLOAT_SCALES = [(0.0, 1.0), (0.0, 0.1), (0.3, 1e-9), (0.0, 1e-30), (1e9, 0.5), (1e15, 0.1), (0.0, 1e22)]  # fmt: skip
# Two weights that tie with the limit, though their decimals add up to more.
TIES = [
    (5 / 6, 1 / 6, 1.0),
    (0.1, 0.20000000000000004, 0.3),
    (1e-20 * 5 / 9, 1e-20 * 4 / 9, 9.999999999999998e-21),
    (1e17 / 3, 1.0, 1e17 / 3),
]
MISSES = ("dropped", "weakened", "excused", "tied")


def show(value):
    if isinstance(value, list):
        return f"[{', '.join(map(show, value))}]"
    return str(value).lower() if isinstance(value, bool) else str(value)


class Scale:
    def __init__(self, offset, unit):
        self.offset, self.unit = offset, unit
        self.kind = type(unit)

    def amount(self, units):
        return self.kind(Fraction(repr(self.unit)) * units)

    def label(self, units):
        return self.kind(Fraction(repr(self.offset)) + Fraction(repr(self.unit)) * units)


class Writer:
    """`planted` has the values of the modeller's variables. The others follow from those."""

    def __init__(self, random):
        self.random = random
        self.declarations, self.constraints = [], []
        self.bounds, self.planted, self.made = {}, {}, {}
        self.costs = []
        self.miss = random.choice(MISSES)
        self.uses_big_m = random.random() < 0.4

    def text(self):
        total = self.variable(None, -1000, 1000)
        self.row("eq", {**dict(self.costs), total: -1}, 0)
        return "\n".join([*self.declarations, *self.constraints, f"solve minimize {total};"])

    def variable(self, name, low, high, value=None):
        marks = ":: output_var" if name else ":: var_is_introduced :: is_defined_var"
        name = name or f"X_INTRODUCED_{len(self.bounds)}_"
        domain = "bool" if isinstance(low, bool) else f"{low}..{high}"
        self.declarations.append(f"var {domain}: {name} {marks};")
        self.bounds[name] = low, high
        if value is not None:
            self.planted[name] = value
        return name

    def boolean(self, name=None, value=None):
        return self.variable(name, False, True, value)

    def post(self, name, *arguments, defines=None):
        mark = f" :: defines_var({defines})" if defines else ""
        self.constraints.append(f"constraint {name}({', '.join(map(show, arguments))}){mark};")

    def result(self, low, high, name, *arguments):
        key = name, show(list(arguments))
        if key not in self.made:
            self.made[key] = self.variable(None, low, high)
            self.post(name, *arguments, self.made[key], defines=self.made[key])
        return self.made[key]

    def truth(self, name, *arguments):
        return self.result(False, True, name, *arguments)

    def number(self, truth, kind=int):
        whole = self.result(0, 1, "bool2int", truth)
        return whole if kind is int else self.result(0.0, 1.0, "int2float", whole)

    def element(self, index, entries):
        ends = [end for entry in entries for end in self.bounds.get(entry, (entry,))]
        kind, is_var = type(ends[0]).__name__, isinstance(entries[0], str)
        if (key := show(entries)) not in self.made:
            self.made[key] = name = f"X_INTRODUCED_A{len(self.made)}_"
            what = f"array [1..{len(entries)}] of {'var ' * is_var}{kind}"
            self.declarations.append(f"{what}: {name} = {key};")
        name = f"array_{'var_' * is_var}{kind}_element"
        return self.result(min(ends), max(ends), name, index, self.made[key])

    def row(self, relation, terms, limit, is_reified=False):
        kind = type(limit)
        name = f"{kind.__name__}_lin_{relation}"
        arguments = list(map(kind, terms.values())), list(terms), limit
        return self.truth(f"{name}_reif", *arguments) if is_reified else self.post(name, *arguments)

    def clause(self, positive, negative, is_broken=False):
        """If the planted solution breaks it, what is written only looks like the clause."""
        if is_broken and self.miss == "dropped":
            return
        if is_broken and self.miss == "tied" and len(positive) + len(negative) == 2:
            *weights, limit = self.random.choice(TIES)
            denied = [self.truth("bool_not", truth) for truth in positive]
            numbers = [self.number(truth, float) for truth in [*negative, *denied]]
            if self.random.random() < 0.5 and len(positive) == 1:  # as MiniZinc turns 1 - b
                numbers[1] = self.number(positive[0], float)
                limit, weights[1] = limit - weights[1], -weights[1]
            self.row("le", dict(zip(numbers, weights, strict=True)), limit)
            return
        if is_broken:
            positive = [*positive, self.boolean(f"excuse{len(self.bounds)}", True)]
        self.post("bool_clause", positive, negative)

    def implies(self, guard, relation, terms, limit, planted=None, is_on=True):
        """Where the guard `is_on`, the row holds. `planted` is the sum, if that breaks it."""
        is_broken = planted is not None
        if is_broken and self.miss == "weakened":
            limit, is_broken = planted, False
        kind = type(limit)
        big = sum(weight * self.bounds[x][weight > 0] for x, weight in terms.items()) - limit
        if self.uses_big_m and relation == "le" and not is_broken and 0 < big < RANGE // 2:
            big *= kind(self.random.choice((1, 2)))
            switch = {self.number(guard, kind): big if is_on else -big}
            self.row("le", terms | switch, limit + big * is_on)
        else:
            holds = self.row(relation, terms, limit, is_reified=True)
            self.clause([holds, *[guard] * (not is_on)], [guard] * is_on, is_broken)
