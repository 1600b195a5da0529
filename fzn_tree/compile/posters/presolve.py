"""Turn constraints into views and shared literals. Each returns whether it succeeded."""

from cython import bint, cfunc
from cython.cimports.fzn_tree.compile.views.builder import Builder, Handle
from cython.cimports.fzn_tree.engine.store import Lit, negation_if

from fzn_tree.compile.context import Context


@cfunc
def alias_either(b: Builder, x: Handle, sign: int, y: Handle, offset: int) -> bint:
    """Make x = sign * y + offset by a view either way round, keeping the narrower as the root."""
    if b.is_boolean(x) or b.ub(x) / 2.0 - b.lb(x) / 2.0 < b.ub(y) / 2.0 - b.lb(y) / 2.0:
        x, y, offset = y, x, -sign * offset
    return b.alias(x, sign, y, offset) or b.alias(y, sign, x, -sign * offset)


def same(c: Context, x: Handle, y: Handle) -> bool:
    return alias_either(c.b, x, 1, y, 0)


def opposite(c: Context, x: Handle, y: Handle) -> bool:
    return alias_either(c.b, x, -1, y, 1)


def affine(c: Context, weights: list[int], handles: list[Handle], total: int) -> bool:
    b: Builder = c.b
    if len(weights) != 2 or len(handles) != 2:
        return False
    if abs(weights[0]) == abs(weights[1]) == 1:
        sign = -weights[0] * weights[1]
        return alias_either(b, handles[0], sign, handles[1], total * weights[0])
    for side in range(2):
        weight = weights[side]
        if abs(weight) == 1:
            scale = -weight * weights[1 - side]
            return b.alias(handles[side], scale, handles[1 - side], total * weight)
    return False


@cfunc
def define(c: object, result: Handle, lit: object, negate: bint) -> bint:
    """A result that has another literal already is tied to this one, which no row would show."""
    if lit is None:
        return False
    b: Builder = c.b
    signed: Lit = negation_if(lit, negate)
    b.bind(result, signed)
    if b.store.is_free(signed) and b.lit(result) != signed:
        c.note_split(b.lit(result), [signed])
    return True


def sum_equal(
    c: Context, weights: list[int], handles: list[Handle], total: int, result: Handle
) -> bool:
    return define(c, result, c.sums.equal_literal(weights, handles, total), False)


def sum_unequal(
    c: Context, weights: list[int], handles: list[Handle], total: int, result: Handle
) -> bool:
    return define(c, result, c.sums.equal_literal(weights, handles, total), True)


def sum_at_most(
    c: Context, weights: list[int], handles: list[Handle], limit: int, result: Handle
) -> bool:
    return define(c, result, c.sums.at_most_literal(weights, handles, limit), False)


@cfunc
def alias_test(b: Builder, x: Handle, y: Handle, result: Handle, is_equal: bint) -> bint:
    """A test of a Boolean is a view of it, so a later definition can still give the literal."""
    if b.is_fixed(x) or b.is_fixed(result) or not (b.is_fixed(y) and 0 <= b.lb(y) <= 1):
        return False
    is_same: bint = (b.lb(y) == 1) == is_equal
    is_plain: bint = b.is_boolean(x) and b.lb(x) == 0 and b.ub(x) == 1
    return is_plain and b.alias(result, 2 * is_same - 1, x, not is_same)


def equal(c: Context, x: Handle, y: Handle, result: Handle) -> bool:
    return alias_test(c.b, x, y, result, True) or sum_equal(c, [1, -1], [x, y], 0, result)


def late_equal(c: Context, x: Handle, value: int, result: Handle) -> bool:
    """Propagators are posted already, so a variable that has no holes must get none."""
    b = c.b
    lit = b.eq(x, value) if b.has_equalities(x) else b.conjunction([b.ge(x, value), b.le(x, value)])
    return define(c, result, lit, False)


def unequal(c: Context, x: Handle, y: Handle, result: Handle) -> bool:
    return alias_test(c.b, x, y, result, False) or sum_unequal(c, [1, -1], [x, y], 0, result)


def at_most(c: Context, x: Handle, y: Handle, result: Handle) -> bool:
    return sum_at_most(c, [1, -1], [x, y], 0, result)


def below(c: Context, x: Handle, y: Handle, result: Handle) -> bool:
    return sum_at_most(c, [1, -1], [x, y], -1, result)
