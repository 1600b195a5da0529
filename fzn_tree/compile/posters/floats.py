"""Float constraints. Handles hold the codes of doubles, so order needs nothing special."""

from math import inf, isfinite

from fzn_tree.compile.context import Context, require_same_length
from fzn_tree.compile.posters import arithmetic, comparisons, elements
from fzn_tree.compile.records.float_record import FloatRecord, Terms
from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import FALSE, TRUE, Literal, negation
from fzn_tree.errors import ConstraintError
from fzn_tree.model.evaluation.float_roles import SUM, result_place
from fzn_tree.model.float_values import encode
from fzn_tree.model.values import Ranges
from fzn_tree.propagators.floats.conversion import IntToFloat
from fzn_tree.propagators.floats.function import FloatFunction
from fzn_tree.propagators.floats.rounding import Rounding


def record(c: Context) -> FloatRecord:
    if c.floats is None:
        c.floats = FloatRecord(c.b)
    return c.floats


def at_most(c: Context, x: Handle, y: Handle, holds: Literal, fails: Literal) -> None:
    comparisons.at_most(c, x, y, holds, fails)
    record(c).note([(1.0, x), (-1.0, y)], 0.0, False, holds)
    record(c).note([(-1.0, x), (1.0, y)], 0.0, True, fails)


def below(c: Context, x: Handle, y: Handle, holds: Literal, fails: Literal) -> None:
    at_most(c, y, x, fails, holds)


def equal(c: Context, x: Handle, y: Handle, holds: Literal, fails: Literal) -> None:
    comparisons.equal(c, x, y, holds, FALSE)
    record(c).note_equal(x, y, holds)
    if fails == FALSE:
        return
    if record(c).is_continuous(x) or record(c).is_continuous(y):
        less, greater = c.b.new_literal(), c.b.new_literal()
        below(c, x, y, less, FALSE)
        below(c, y, x, greater, FALSE)
        c.b.clause([negation(fails), less, greater])
    else:
        comparisons.equal(c, x, y, FALSE, fails)


def terms_of(weights: list[float], handles: list[Handle]) -> Terms:
    require_same_length(weights, handles)
    if not all(map(isfinite, weights)):
        raise ConstraintError("its coefficients must be finite")
    return list(zip(weights, handles, strict=True))


def negated(terms: Terms) -> Terms:
    return [(-weight, handle) for weight, handle in terms]


def as_comparison(c: Context, terms: Terms, limit: float) -> tuple[Handle, Handle] | None:
    """Two handles that compare as the sum and its limit do, if no arithmetic is needed."""
    if len(terms) == 1 and abs(terms[0][0]) == 1 and isfinite(limit):
        [(weight, x)] = terms
        bound = c.b.constant(encode(weight * limit))
        return (x, bound) if weight > 0 else (bound, x)
    if len(terms) == 2 and limit == 0 and terms[0][0] == -terms[1][0] != 0:
        (weight, x), (_, y) = terms
        return (x, y) if weight > 0 else (y, x)
    return None


def inequality(c: Context, terms: Terms, limit: float, relation: str, condition: Literal) -> None:
    """condition -> sum <= limit, or < limit. The relation "=" marks one side of an equation."""
    if abs(limit) == inf:
        c.b.imply(condition, TRUE if limit > 0 else FALSE)
    elif condition != FALSE:
        record(c).post_inequality(terms, limit, relation, condition)


def sum_at_most(
    c: Context,
    weights: list[float],
    handles: list[Handle],
    limit: float,
    holds: Literal,
    fails: Literal,
) -> None:
    terms = terms_of(weights, handles)
    if pair := as_comparison(c, terms, limit):
        at_most(c, *pair, holds, fails)
    else:
        inequality(c, terms, limit, "<=", holds)
        inequality(c, negated(terms), -limit, "<", fails)


def sum_below(
    c: Context,
    weights: list[float],
    handles: list[Handle],
    limit: float,
    holds: Literal,
    fails: Literal,
) -> None:
    sum_at_most(c, [-weight for weight in weights], handles, -limit, fails, holds)


def sum_equal(
    c: Context,
    weights: list[float],
    handles: list[Handle],
    total: float,
    holds: Literal,
    fails: Literal,
) -> None:
    terms = terms_of(weights, handles)
    place = result_place(weights, [handle == c.defined for handle in handles])
    if pair := as_comparison(c, terms, total):
        equal(c, *pair, holds, fails)
    elif c.name == "float_lin_eq" and place is not None and isfinite(total):
        terms.append(terms.pop(place))
        if weights[place] > 0:
            terms, total = negated(terms), -total
        with_result(c, terms, total)
        if record(c).role(handles[place]) == SUM:
            record(c).post_value(terms[:-1], total, handles[place])
    else:
        sides = []
        for side, limit in ((terms, total), (negated(terms), -total)):
            inequality(c, side, limit, "=", holds)
            if fails != FALSE:
                sides.append(c.b.new_literal())
                inequality(c, side, limit, "<", sides[-1])
        c.b.clause([negation(fails), *sides])


def with_result(c: Context, terms: Terms, total: float) -> None:
    record(c).post_inequality(terms, total, ":=", TRUE)
    record(c).post_inequality(negated(terms), -total, ":=", TRUE)


def apply(c: Context, name: str, x: Handle, y: Handle, result: Handle) -> None:
    are_continuous = record(c).is_continuous(x), record(c).is_continuous(y)
    record(c).has_skipped_values |= any(are_continuous)
    c.post(FloatFunction(name, c.b.var(x), c.b.var(y), c.b.var(result), *are_continuous))


def plus(c: Context, x: Handle, y: Handle, total: Handle) -> None:
    if record(c).is_continuous(x) or record(c).is_continuous(y):
        with_result(c, [(1.0, x), (1.0, y), (-1.0, total)], 0.0)
    else:
        apply(c, "plus", x, y, total)
        for sign in (1.0, -1.0):
            record(c).note([(sign, x), (sign, y), (-sign, total)], 0.0, False, TRUE)


def function(c: Context, x: Handle, result: Handle) -> None:
    apply(c, c.name.removeprefix("float_"), x, x, result)


def times(c: Context, x: Handle, y: Handle, product: Handle) -> None:
    apply(c, "square" if c.b.var(x) == c.b.var(y) else "times", x, y, product)
    record(c).products.append((x, y, product))


def divide(c: Context, x: Handle, y: Handle, quotient: Handle) -> None:
    c.b.require(negation(c.b.eq(y, 0)))
    apply(c, "div", x, y, quotient)


def power(c: Context, base: Handle, exponent: Handle, result: Handle) -> None:
    apply(c, "pow", base, exponent, result)


def absolute(c: Context, x: Handle, result: Handle) -> None:
    arithmetic.absolute(c, x, result)
    if record(c).is_continuous(x):
        for sign, has_sign in ((1.0, c.b.ge(x, 0)), (-1.0, c.b.le(x, -1))):
            record(c).note([(sign, x), (-1.0, result)], 0.0, False, TRUE)
            record(c).note([(-sign, x), (1.0, result)], 0.0, False, has_sign)


def note_extreme(c: Context, result: Handle, handles: list[Handle], sign: float) -> None:
    """Tell the linear system too, and give the search a literal for each way to attain it."""
    if not any(map(record(c).is_continuous, handles)):
        return
    attained = [c.b.new_literal() for _ in handles]
    for x, lit in zip(handles, attained, strict=True):
        record(c).note([(sign, x), (-sign, result)], 0.0, False, TRUE)
        at_most(c, *((result, x) if sign > 0 else (x, result)), lit, FALSE)
    c.b.clause(attained)


def maximum(c: Context, result: Handle, handles: list[Handle]) -> None:
    arithmetic.maximum(c, result, handles)
    note_extreme(c, result, handles, 1.0)


def minimum(c: Context, result: Handle, handles: list[Handle]) -> None:
    arithmetic.minimum(c, result, handles)
    note_extreme(c, result, handles, -1.0)


def larger(c: Context, x: Handle, y: Handle, result: Handle) -> None:
    maximum(c, result, [x, y])


def smaller(c: Context, x: Handle, y: Handle, result: Handle) -> None:
    minimum(c, result, [x, y])


def element(c: Context, index: Handle, array: list[Handle], result: Handle) -> None:
    entries = elements.select(c, index, array)
    elements.post_bounds(c, entries, result)
    record(c).elements.append((entries, result))
    for lit, entry in entries:
        if record(c).is_continuous(entry):
            record(c).note_equal(entry, result, lit)


def from_integer(c: Context, integer: Handle, real: Handle) -> None:
    c.post(IntToFloat(c.b.var(integer), c.b.var(real)))
    record(c).conversions.append((integer, real))


def floor(c: Context, x: Handle, integer: Handle) -> None:
    c.post(Rounding(c.b.var(x), c.b.var(integer), -1))


def ceiling(c: Context, x: Handle, integer: Handle) -> None:
    c.post(Rounding(c.b.var(x), c.b.var(integer), 1))


def nearest(c: Context, x: Handle, integer: Handle) -> None:
    c.post(Rounding(c.b.var(x), c.b.var(integer), 0))


def member(c: Context, x: Handle, ranges: Ranges, holds: Literal, fails: Literal) -> None:
    codes = Ranges([(encode(low), encode(high)) for low, high in sorted(ranges.pairs)])
    comparisons.within_ranges(c, x, codes, holds, fails)


def between(c: Context, x: Handle, low: float, high: float, holds: Literal, fails: Literal) -> None:
    member(c, x, Ranges([(low, high)] if low <= high else []), holds, fails)


def in_ranges(c: Context, x: Handle, ends: list[float], holds: Literal, fails: Literal) -> None:
    if len(ends) % 2:
        raise ConstraintError("its array must hold pairs of bounds")
    member(c, x, Ranges(list(zip(ends[::2], ends[1::2], strict=True))), holds, fails)
