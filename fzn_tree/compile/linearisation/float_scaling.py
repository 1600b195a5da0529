"""Float rows and a float objective in whole numbers, rounded so that every solution meets them."""

from __future__ import annotations

from math import floor, inf, log2, log10

from fzn_tree.compile.linearisation.float_rows import FloatRows, Form
from fzn_tree.compile.linearisation.lp_builder import LARGEST, ONE
from fzn_tree.engine.terms import TRUE, Variable
from fzn_tree.propagators.floats.rounding import Rounding

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.compile.linearisation.lp_builder import Sum

DIGITS = 12  # the most that the smallest weight may have on a decimal scale
LARGEST_ROW_WEIGHT = 2.0**28
LARGEST_COST = 2.0**48
LARGEST_READING = 2.0**60
PRECISION_SHARE = 0.125  # of the precision, that rounding the objective may use up


def power_below(number: float) -> float:
    return 2.0 ** floor(log2(min(max(number, 1e-100), 1e100)))


class FloatScaling:
    def __init__(self, floats: FloatRows) -> None:
        self.floats, self.lp = floats, floats.lp
        self.scale, self.shift = 1.0, 0.0  # from the float objective to its integer

    def whole_weights(self, form: Form) -> dict[int, float]:
        """Those of the integers. A float that has no form counts at its bounds."""
        handles = self.floats.handles
        return {k: float(w) for k, w in form.weights.items() if w and k != ONE and k not in handles}

    def decimal_scale(self, weights: dict[int, float], largest: float) -> float | None:
        """A power of ten that makes all the weights whole, but for rounding."""
        sizes = {abs(weight) for weight in weights.values()}
        first = min(-floor(log10(min(sizes))), 200)
        if max(sizes) <= largest:
            first = max(first, 0)
        for scale in (10.0**power for power in range(first, first + DIGITS)):
            if max(sizes) * scale <= largest and all(
                abs(size * scale - round(size * scale)) <= 1e-14 * size * scale for size in sizes
            ):
                return scale
        return None

    def excess(self, total: Sum, form: Form, scale: float) -> float:
        """The most by which the whole sum can pass the scaled number."""
        return self.floats.most(Form(total).add(form, -scale, 2))

    def add_rows(self) -> None:
        for row in self.floats.rows:
            weights = self.whole_weights(row.form)
            if row.condition != TRUE or not weights:
                continue
            scale = self.decimal_scale(weights, LARGEST_ROW_WEIGHT)
            scale = scale or power_below(LARGEST_ROW_WEIGHT / max(map(abs, weights.values())))
            total = {key: round(weight * scale) for key, weight in weights.items()}
            high = self.excess(total, row.form, scale)
            low = -inf
            if row.is_equation:
                low = -self.excess({k: -w for k, w in total.items()}, row.form.negated(), scale)
            ends = [floor(end) if abs(end) < LARGEST << 16 else inf for end in (-low, high)]
            if min(ends) < inf and -ends[0] <= ends[1]:
                self.lp.add(total, -ends[0], ends[1])

    def scale_objective(self, objective: Variable, precision: float) -> Variable | None:
        """Make the LP's objective, and an integer that reads the float and is never below it.

        With a precision of 0, the scale is the finest that the integers allow.
        """
        form = self.floats.of_variable(objective)
        weights = self.whole_weights(form) if form else {}
        if form is None or not weights or not self.floats.handles.keys().isdisjoint(form.weights):
            return None
        allowance = PRECISION_SHARE * precision
        scale = self.decimal_scale(weights, LARGEST_COST) or 0
        total = {key: round(weight * scale) for key, weight in weights.items()}
        constant = float(form.weights.get(ONE, 0))
        if not scale or self.excess(total, form, scale) / scale + constant > allowance:
            scale = self.fine_scale(weights, constant, allowance)
            total = {k: floor((w - 2 * form.doubts[k]) * scale) for k, w in weights.items()}
        shift = self.excess(total, form, scale)
        low, high = self.lp.span(total)
        if not max(abs(shift), -low, high) < 2 * LARGEST_READING or low == high:
            return None
        engine = self.lp.b.engine
        reading = Variable(engine.store.new_variable(low, high))
        engine.make_inert(reading)
        rounding = Rounding(objective, reading, -1)
        rounding.rescale(scale, shift, low, high)
        engine.post(rounding)
        self.lp.objective = {key: weight for key, weight in total.items() if weight}
        self.scale, self.shift = scale, shift
        return reading

    def fine_scale(self, weights: dict[int, float], constant: float, allowance: float) -> float:
        """Each unit of each key loses less than one step of the scale."""
        reaches = {key: max(map(abs, self.lp.keys.bounds(key))) for key in weights}
        size = abs(constant) + sum(abs(w) * max(reaches[key], 1) for key, w in weights.items())
        return power_below(
            min(
                2 * sum(reaches.values()) / allowance if allowance else inf,
                LARGEST_COST / max(map(abs, weights.values())),
                LARGEST_READING / size,
            )
        )
