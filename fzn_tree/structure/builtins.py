"""What each FlatZinc builtin says, as a term."""

from __future__ import annotations

import math
from math import inf

from fzn_tree.model.canonical import terms
from fzn_tree.model.canonical.algebra import STRICT_GAP
from fzn_tree.model.canonical.terms import Term, Value, negation, total, within
from fzn_tree.model.values import Ranges

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from fzn_tree.model.canonical.algebra import Limited

SELF_REIFIED = {"bool_xor": 3, "bool_and": 3, "bool_or": 3, "array_bool_and": 2, "array_bool_or": 2}


def count(truths: Sequence[Value]) -> Value:
    return total([(1, truth) for truth in truths])


def difference(x: Value, y: Value) -> Value:
    return total([(1, x), (-1, y)])


def excess(weights: list[float], values: list[Value], limit: Value) -> Value:
    return total([*zip(weights, values, strict=True), (-1, limit)])


def compare(relation: str, value: Value) -> Limited:
    """Against zero."""
    gap = 1 if terms.is_whole(value) else STRICT_GAP
    if relation == "ne":
        return within(value, 0, 0), 0, 0
    limits = {"eq": (0, 0), "le": (-inf, 0), "lt": (-inf, -gap), "ge": (0, inf), "gt": (gap, inf)}
    return (value, *limits[relation])


def compare_pair(relation: str, x: Value, y: Value) -> Limited:
    if relation == "eq" and not isinstance(y, Term):
        return x, y, y
    return compare(relation, difference(x, y))


def member(x: Value, elements: Ranges) -> Limited:
    if len(elements.pairs) == 1:
        return (x, *elements.pairs[0])
    folded = terms.fold(lambda number: int(number in elements), x)
    return (
        count([within(x, *pair) for pair in elements.pairs]) if folded is None else folded,
        1,
        inf,
    )


def clause(positive: list[Value], negative: list[Value]) -> Limited:
    parts: list[tuple[float, Value]] = [(1, truth) for truth in positive]
    return total(parts + [(-1, truth) for truth in negative], len(negative)), 1, inf


def bind(function: Callable[..., Limited], relation: str) -> Callable[..., Limited]:
    return lambda *arguments: function(relation, *arguments)


def compare_sum(relation: str, weights: list[float], values: list[Value], limit: Value) -> Limited:
    return compare(relation, excess(weights, values, limit))


ORDERS = ("eq", "ne", "le", "lt", "ge", "gt")
KINDS = ("int", "bool", "float")
RELATIONS: dict[str, Callable[..., Limited]] = {
    **{f"{kind}_{order}": bind(compare_pair, order) for kind in KINDS for order in ORDERS},
    **{f"{kind}_lin_{order}": bind(compare_sum, order) for kind in KINDS for order in ORDERS},
    "set_in": member,
    "float_in": lambda x, low, high: (x, low, high),
    "bool_not": lambda x, y: (count([x, y]), 1, 1),
    "bool_xor": lambda x, y: (count([x, y]), 1, 1),
    "bool_ne": lambda x, y: (count([x, y]), 1, 1),
    "bool_and": lambda x, y: (count([x, y]), 2, inf),
    "bool_or": lambda x, y: (count([x, y]), 1, inf),
    "bool_clause": clause,
    "array_bool_and": lambda truths: (count(truths), len(truths), inf),
    "array_bool_or": lambda truths: (count(truths), 1, inf),
    "array_bool_xor": lambda truths: (terms.division(terms.REMAINDER, count(truths), 2), 1, 1),
}


def element(index: Value, entries: Term) -> Value:
    return terms.element(total([(1, index)], -1), entries)


def element_2d(row: Value, rows: Ranges, column: Value, columns: Ranges, entries: Term) -> Value:
    width = columns.size()
    first = rows.pairs[0][0] * width + columns.pairs[0][0]
    return terms.element(total([(width, row), (1, column)], -first), entries)


def power(base: Value, exponent: Value) -> Value | None:
    if exponent == 2:
        return terms.product(base, base)
    is_small = 0 <= terms.lowest(exponent) <= terms.highest(exponent) < 64
    return terms.fold(pow, base, exponent) if is_small and terms.lowest(base) >= 0 else None


def occurrences(values: Sequence[Value], wanted: Value) -> Value:
    return count([within(*compare_pair("eq", value, wanted)) for value in values])


def itself(x: Value) -> Value:
    return x


ELEMENTS = [
    f"array_{var}{kind}_element{shift}"
    for kind in KINDS
    for var, shift in (("", ""), ("var_", ""), ("var_", "_nonshifted"))
]
# The result is the last argument, or the first for those in RESULT_FIRST. None is "unknown".
FUNCTIONS: dict[str, Callable[..., Value | None]] = {
    "bool2int": itself,
    "int2float": itself,
    "bool_not": negation,
    **dict.fromkeys(ELEMENTS, element),
    "fzntree_element_2d": element_2d,
    "fzntree_count": occurrences,
    "int_div": lambda x, y: terms.division(terms.QUOTIENT, x, y),
    "int_mod": lambda x, y: terms.division(terms.REMAINDER, x, y),
    "float_div": lambda x, y: terms.division(terms.RATIO, x, y),
    "int_pow": power,
    "int_pow_fixed": power,
    "float_pow": power,
    "float_sqrt": lambda x: terms.fold(lambda number: math.sqrt(max(number, 0)), x),
    "fzntree_choice": terms.choice,  # made up by `definitions`
}
for kind in ("int", "float"):
    FUNCTIONS |= {
        f"{kind}_plus": lambda x, y: count([x, y]),
        f"{kind}_times": terms.product,
        f"{kind}_abs": lambda x: terms.maximum([x, total([(-1, x)]), 0]),
        f"{kind}_max": lambda x, y: terms.maximum([x, y]),
        f"{kind}_min": lambda x, y: terms.minimum([x, y]),
        f"array_{kind}_maximum": terms.maximum,
        f"array_{kind}_minimum": terms.minimum,
    }
RESULT_FIRST = {f"array_{kind}_{end}" for kind in KINDS for end in ("maximum", "minimum")}
TAKES_ARRAY = {*ELEMENTS, "fzntree_element_2d"}  # as its last argument before the result


def reified(name: str, arity: int) -> Callable[..., Limited] | None:
    """The relation whose truth is this constraint's last argument, or follows from it."""
    if SELF_REIFIED.get(name) == arity:
        return RELATIONS[name]
    base, _, form = name.rpartition("_")
    return RELATIONS.get(base) if form in ("reif", "imp") else None
