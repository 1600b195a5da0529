"""Integer arithmetic. The order-based constraints serve float codes too."""

from fzn_tree.compile.context import Context
from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import FALSE, TRUE, Literal, minus, minus_if, negation
from fzn_tree.propagators.maximum import Maximum
from fzn_tree.propagators.power import Power
from fzn_tree.propagators.product import Product


def plus(c: Context, x: Handle, y: Handle, total: Handle) -> None:
    c.sums.equal([1, 1, -1], [x, y, total], 0)


def times(c: Context, x: Handle, y: Handle, product: Handle) -> None:
    b = c.b
    if b.size(y) < b.size(x):
        x, y = y, x
    if b.is_fixed(x):
        c.sums.equal([b.lb(x), -1], [y, product], 0)
        return
    if b.size(y) == 2:
        x_low, y_low, high = b.lb(x), b.lb(y), b.ub(x) * b.ub(y)
        for (one, one_lit), (other, other_lit) in [(p, q) for p in ends(c, x) for q in ends(c, y)]:
            b.clause([negation(one_lit), negation(other_lit), b.eq(product, one * other)])
        if x_low == y_low == 0:
            b.limit(product, 0, high)
            b.imply(b.ge(product, 1), b.ge(x, 1))
            b.imply(b.ge(product, 1), b.ge(y, 1))
            return
    if x == y and b.lb(x) < 0:
        x = y = magnitude(c, x)
    c.post(Product(b.var(x), b.var(y), b.var(product)))


def ends(c: Context, x: Handle) -> list[tuple[int, Literal]]:
    """The values of a handle that has two, each with its literal."""
    high = c.b.ge(x, c.b.ub(x))
    return [(c.b.lb(x), negation(high)), (c.b.ub(x), high)]


def magnitude(c: Context, x: Handle) -> Handle:
    b = c.b
    if b.lb(x) >= 0:
        return x
    result = b.new_integer(max(0, -b.ub(x)), max(b.ub(x), -b.lb(x)))
    absolute(c, x, result)
    return result


def absolute(c: Context, x: Handle, result: Handle) -> None:
    b = c.b
    b.require(b.ge(result, 0))
    c.post(Maximum(b.var(result), [b.var(x), minus(b.var(x))]))


def divide(c: Context, x: Handle, y: Handle, quotient: Handle, rest: Handle) -> None:
    """x = y * quotient + rest, where rest is smaller than y and has the sign of x."""
    b = c.b
    b.require(negation(b.eq(y, 0)))
    b.imply(b.ge(x, 0), b.ge(rest, 0))
    b.imply(b.le(x, 0), b.le(rest, 0))
    c.sums.at_most([1, -1], [magnitude(c, rest), magnitude(c, y)], -1)
    if b.is_fixed(y):
        c.sums.equal([b.lb(y), 1, -1], [quotient, rest, x], 0)
        return
    product = b.new_integer(min(b.lb(x), 0), max(b.ub(x), 0))
    times(c, y, quotient, product)
    plus(c, product, rest, x)


def quotient(c: Context, x: Handle, y: Handle, result: Handle) -> None:
    b = c.b
    largest = max(b.ub(y), -b.lb(y), 1) - 1
    low, high = max(min(b.lb(x), 0), -largest), min(max(b.ub(x), 0), largest)
    if b.is_fixed(y) and b.lb(y) > 0 and b.lb(x) >= 0:
        c.sums.at_most([b.lb(y), -1], [result, x], 0)
        c.sums.at_least([b.lb(y), -1], [result, x], 1 - b.lb(y))
    else:
        divide(c, x, y, result, b.new_integer(low, high))


def remainder(c: Context, x: Handle, y: Handle, result: Handle) -> None:
    b = c.b
    largest = max(b.ub(x), -b.lb(x)) // max(b.lb(y), -b.ub(y), 1)
    divide(c, x, y, b.new_integer(0 if min(b.lb(x), b.lb(y)) >= 0 else -largest, largest), result)


def power(c: Context, base: Handle, exponent: Handle, result: Handle) -> None:
    b = c.b
    if b.lb(exponent) == b.ub(exponent) == 2:
        times(c, base, base, result)
        return
    b.imply(b.le(exponent, -1), negation(b.eq(base, 0)) if b.lb(exponent) < 0 else TRUE)
    c.post(Power(b.var(base), b.var(exponent), b.var(result)))


def maximum(c: Context, result: Handle, handles: list[Handle], is_least: bool = False) -> None:
    if handles:
        variables = [minus_if(c.b.var(handle), is_least) for handle in handles]
        c.post(Maximum(minus_if(c.b.var(result), is_least), variables))
    else:
        c.b.require(FALSE)


def minimum(c: Context, result: Handle, handles: list[Handle]) -> None:
    maximum(c, result, handles, is_least=True)


def larger(c: Context, x: Handle, y: Handle, result: Handle) -> None:
    maximum(c, result, [x, y])


def smaller(c: Context, x: Handle, y: Handle, result: Handle) -> None:
    minimum(c, result, [x, y])
