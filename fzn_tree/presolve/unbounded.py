"""Derive bounds for integers that the model leaves unbounded.

The engine gives such a variable its widest range. Bounds that follow from the model alone, with
infinity kept as infinity, show that the range cuts nothing off; any other variable stays in
`builder.clipped`, and a claim of completeness then says what it rests on.
"""

from math import gcd, inf
from typing import Any

from fzn_tree.model.linear_forms import linear_rows
from fzn_tree.model.values import RANGE, Ranges, Reference

MOST_ROUNDS = 30
# Fourier-Motzkin elimination can see cycles such as x < y < x, on which propagation would crawl.
MOST_ELIMINATION_ROWS = 400

Bound = int | float
Interval = tuple[Bound, Bound]
Row = tuple[dict[int, int], int]


def infer_bounds(builder: Any) -> None:
    inference = Inference(builder.model, builder.clipped)
    inference.run()
    if inference.is_infeasible:
        builder.clause([])
        builder.clipped.clear()
    for variable in sorted(builder.clipped):
        low, high = inference.interval(Reference(variable))
        builder.limit(variable, max(low, -RANGE), min(high, RANGE))
        if low >= -RANGE and high <= RANGE:
            builder.clipped.remove(variable)


def times(a: Bound, b: Bound) -> Bound:
    return a * b if a and b else 0


class Inference:
    def __init__(self, model: Any, variables: set[int]) -> None:
        self.model = model
        self.open = variables
        self.constraints = [
            (name, arguments)
            for name, arguments in model.constraints_on(variables)
            if "float" not in name
        ]
        self.rows = [row for c in self.constraints for row in linear_rows(*c) or ()]
        self.known: dict[int, Interval] = {}
        self.changed = True
        self.is_infeasible = False

    def run(self) -> None:
        for _ in range(MOST_ROUNDS):
            if not self.changed or self.is_infeasible:
                break
            self.changed = False
            for row in self.rows:
                self.apply_row(row)
            for name, arguments in self.constraints:
                self.apply_function(name, arguments)
            self.rows.reverse()
            self.constraints.reverse()
        self.is_infeasible = self.is_infeasible or self.elimination_fails()

    def interval(self, value: Any) -> Interval:
        if not isinstance(value, Reference):
            return (value, value) if isinstance(value, int) else (-inf, inf)
        number = value.number
        if number not in self.known:
            domain, kind = self.model.variable_domain(number), self.model.variable_type(number)
            self.known[number] = (0, 1) if kind == "bool" else (-inf, inf)
            if domain is not None and domain.pairs and kind == "int":
                self.known[number] = (domain.pairs[0][0], domain.pairs[-1][1])
        return self.known[number]

    def narrow(self, value: Any, low: Bound, high: Bound) -> None:
        if isinstance(value, Reference) and value.number in self.open:
            old = self.interval(value)
            # A bound far outside the range is of no use, and products of such bounds grow fast.
            low, high = (
                -inf if low < -(2**70) else min(low, 2**70),
                inf if high > 2**70 else max(high, -(2**70)),
            )
            new = self.known[value.number] = (max(old[0], low), min(old[1], high))
            self.changed |= new != old
            self.is_infeasible |= new[0] > new[1]

    def apply_row(self, row: Row) -> None:
        terms, limit = row
        least = {v: times(w, self.interval(Reference(v))[w < 0]) for v, w in terms.items()}
        infinite = [v for v in terms if least[v] == -inf]
        room = limit - sum(value for value in least.values() if value != -inf)
        for variable in infinite if len(infinite) == 1 else () if infinite else terms:
            weight = terms[variable]
            bound = (room + (0 if infinite else least[variable])) // abs(weight)
            self.narrow(Reference(variable), *((-inf, bound) if weight > 0 else (-bound, inf)))

    def apply_function(self, name: str, arguments: list[Any]) -> None:
        if name in ("array_int_maximum", "array_int_minimum"):
            arguments = arguments[::-1]
        if len(arguments) < 2:
            return
        *inputs, result = arguments
        if isinstance(inputs[-1], list):
            inputs = inputs[-1]
        spans = [self.interval(value) for value in inputs] or [(0, 0)]
        lows, highs = [span[0] for span in spans], [span[1] for span in spans]
        sizes = [max(-low, high) for low, high in spans]
        low, high = self.interval(result)
        if name == "int_times" and len(spans) == 2:
            corners = [times(x, y) for x in spans[0] for y in spans[1]]
            self.narrow(result, 0 if inputs[0] == inputs[1] else min(corners), max(corners))
            if low > 0 or high < 0 or inputs[0] == inputs[1]:
                for value in inputs:
                    self.narrow(value, min(low, -high), max(high, -low))
        elif name == "int_abs":
            self.narrow(result, 0, sizes[0])
            self.narrow(inputs[0], -high, high)
        elif name in ("int_div", "int_mod"):
            size = sizes[0] if name == "int_div" else min(sizes)
            self.narrow(result, -size, size)
        elif name.startswith("int_pow") and max(sizes) < inf and sizes[-1] < 64:
            size = max(1, sizes[0] ** sizes[-1])
            self.narrow(result, -size, size)
        elif name.endswith("int_element") or name in ("int_max", "int_min") or "_int_m" in name:
            self.narrow(result, min(lows), max(highs))
            if name.endswith("int_element"):
                self.narrow(arguments[0], 1, len(inputs))
        elif name == "set_in" and isinstance(result, Ranges) and result.pairs:
            self.narrow(inputs[0], result.pairs[0][0], result.pairs[-1][1])

    def elimination_fails(self) -> bool:
        """Whether eliminating one variable at a time refutes the linear rows."""
        rows = list(self.rows)
        variables = sorted({variable for terms, _ in rows for variable in terms})
        for variable in variables:
            if len(rows) > MOST_ELIMINATION_ROWS:
                return False
            low, high = self.interval(Reference(variable))
            rows += [({variable: s}, int(e)) for s, e in ((1, high), (-1, -low)) if e != inf]
            upper = [row for row in rows if row[0].get(variable, 0) > 0]
            lower = [row for row in rows if row[0].get(variable, 0) < 0]
            rows = [row for row in rows if variable not in row[0]]
            if len(upper) * len(lower) <= MOST_ELIMINATION_ROWS:
                rows += [eliminate(variable, one, other) for one in upper for other in lower]
            if any(not terms and limit < 0 for terms, limit in rows):
                return True
            rows = [row for row in rows if row[0] and abs(row[1]) < 2**500]
        return False


def eliminate(variable: int, upper: Row, lower: Row) -> Row:
    a, b = -lower[0][variable], upper[0][variable]
    terms = {v: a * upper[0].get(v, 0) + b * lower[0].get(v, 0) for v in upper[0] | lower[0]}
    terms = {v: weight for v, weight in terms.items() if weight}
    factor = gcd(*terms.values()) or 1
    return {v: w // factor for v, w in terms.items()}, (a * upper[1] + b * lower[1]) // factor
