"""Float constraints. Handles hold the codes of doubles, so order needs nothing special."""

from math import inf

from fzn_tree.compile.context import FALSE, TRUE, Context, require_same_length
from fzn_tree.compile.posters import comparisons
from fzn_tree.errors import ConstraintError
from fzn_tree.model.values import Ranges
from fzn_tree.propagators.floats.conversion import IntToFloat
from fzn_tree.propagators.floats.function import FloatFunction
from fzn_tree.propagators.floats.linear import FloatLinear
from fzn_tree.search.branching.float_order import encode

Sum = tuple[list[float], list[int], float]  # weights, handles, limit


def inequality(c: Context, terms: Sum, sign: int, is_strict: bool, condition: int) -> None:
    """condition -> sign * sum <= sign * limit."""
    weights, handles, limit = terms
    require_same_length(weights, handles)
    merged: dict[int, float] = {}
    for weight, handle in zip(weights, handles, strict=True):
        var = c.b.var(handle)
        merged[var] = merged.get(var, 0.0) + sign * weight
    if not all(abs(weight) < inf for weight in merged.values()):
        raise ConstraintError("its coefficients must be finite")
    variables = [var ^ (weight < 0) for var, weight in merged.items() if weight]
    sizes = [abs(weight) for weight in merged.values() if weight]
    if abs(limit) == inf:
        c.b.imply(condition, TRUE if sign * limit > 0 else FALSE)
    elif condition != FALSE:
        c.post(FloatLinear(sizes, variables, sign * limit, is_strict, condition))


def sum_at_most(
    c: Context, weights: list[float], handles: list[int], limit: float, holds: int, fails: int
) -> None:
    inequality(c, (weights, handles, limit), 1, False, holds)
    inequality(c, (weights, handles, limit), -1, True, fails)


def sum_below(
    c: Context, weights: list[float], handles: list[int], limit: float, holds: int, fails: int
) -> None:
    sum_at_most(c, [-weight for weight in weights], handles, -limit, fails, holds)


def sum_equal(
    c: Context, weights: list[float], handles: list[int], total: float, holds: int, fails: int
) -> None:
    sides = []
    for sign in (1, -1):
        inequality(c, (weights, handles, total), sign, False, holds)
        if fails != FALSE:
            sides.append(c.b.new_literal())
            inequality(c, (weights, handles, total), sign, True, sides[-1])
    c.b.clause([fails ^ 1, *sides])


def sum_unequal(
    c: Context, weights: list[float], handles: list[int], total: float, holds: int, fails: int
) -> None:
    sum_equal(c, weights, handles, total, fails, holds)


def plus(c: Context, x: int, y: int, total: int) -> None:
    sum_equal(c, [1.0, 1.0, -1.0], [x, y, total], 0.0, TRUE, FALSE)


def apply(c: Context, name: str, x: int, y: int, result: int) -> None:
    c.post(FloatFunction(name, c.b.var(x), c.b.var(y), c.b.var(result)))


def function(c: Context, x: int, result: int) -> None:
    apply(c, c.name.removeprefix("float_"), x, x, result)


def times(c: Context, x: int, y: int, product: int) -> None:
    apply(c, "square" if c.b.var(x) == c.b.var(y) else "times", x, y, product)


def divide(c: Context, x: int, y: int, quotient: int) -> None:
    c.b.require(c.b.eq(y, 0) ^ 1)
    times(c, quotient, y, x)


def power(c: Context, base: int, exponent: int, result: int) -> None:
    apply(c, "pow", base, exponent, result)


def square_root(c: Context, x: int, root: int) -> None:
    c.b.require(c.b.ge(root, 0))
    times(c, root, root, x)


def from_integer(c: Context, integer: int, real: int) -> None:
    c.post(IntToFloat(c.b.var(integer), c.b.var(real)))


def round_within(c: Context, x: int, integer: int, low: float, high: float, closed: int) -> None:
    """low <= x - integer <= high, with equality at `low` if `closed` and otherwise at `high`."""
    real = c.b.new_integer(encode(-1e19), encode(1e19))
    c.float_variables.append(real)
    from_integer(c, integer, real)
    for sign, limit, is_closed in ((-1, low, closed), (1, high, closed ^ 1)):
        inequality(c, ([1.0, -1.0], [x, real], limit), sign, False, TRUE)
        inequality(c, ([1.0, -1.0], [x, real], limit), sign, True, is_closed ^ 1)


def floor(c: Context, x: int, integer: int) -> None:
    round_within(c, x, integer, 0.0, 1.0, TRUE)


def ceiling(c: Context, x: int, integer: int) -> None:
    round_within(c, x, integer, -1.0, 0.0, FALSE)


def nearest(c: Context, x: int, integer: int) -> None:
    """Halves round away from zero."""
    round_within(c, x, integer, -0.5, 0.5, c.b.ge(x, 0))


def member(c: Context, x: int, elements: Ranges, holds: int, fails: int) -> None:
    codes = Ranges([(encode(low), encode(high)) for low, high in sorted(elements.pairs)])
    comparisons.within_ranges(c, x, codes, holds, fails)


def between(c: Context, x: int, low: float, high: float, holds: int, fails: int) -> None:
    member(c, x, Ranges([(low, high)] if low <= high else []), holds, fails)


def in_ranges(c: Context, x: int, ends: list[float], holds: int, fails: int) -> None:
    if len(ends) % 2:
        raise ConstraintError("its array must hold pairs of bounds")
    member(c, x, Ranges(list(zip(ends[::2], ends[1::2], strict=True))), holds, fails)
