"""Reasoning on terms: suppose a value and simplify, unfold a demand, and take a sum apart."""

from __future__ import annotations

from heapq import heappop, heappush
from math import inf

from cython import bint, cast, cfunc
from cython.cimports.fzn_tree.model.canonical.terms import (
    ARRAY,
    CHOICE,
    ELEMENT,
    LOOKUP,
    MAXIMUM,
    PRODUCT,
    RANGE,
    SUM,
    TABLE,
    VARIABLE,
    Term,
    addition,
    element,
    highest,
    is_whole,
    lowest,
    unwrap,
    within,
)

from fzn_tree.model.canonical import terms
from fzn_tree.model.canonical.terms import MANY, Number, Value

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Container, Iterable

DEEPEST = 40  # `suppose` recurses, so deeper terms are left alone
STRICT_GAP = 1e-6  # by which a float must pass a limit that it may not meet

Limited = tuple[Value, float, float]  # low <= value <= high


def suppose(value: Value, variable: Term, number: Number) -> Value:
    """The term where a variable, or any part that is open, has this value."""
    is_deep: bint = type(value) is Term and cast(Term, value).depth > 5
    return substitute(value, variable, number, {} if is_deep else None)


def substitute(value: Value, variable: Term, number: Value, known: dict | None) -> Value:
    """`known` holds parts that are given, and those worked out, which a deep term may repeat."""
    if value is variable:
        return number
    if type(value) is not Term:
        return value
    term = cast(Term, value)
    is_input: bint = term.selector is variable or term.selector is MANY
    if term.operation == VARIABLE or not (term.is_open if variable.is_open else is_input):
        return term
    if known is not None and term in known:
        return known[term]
    if term.operation == TABLE:
        return term.table.get(number, term.constant)
    found = remake(term, variable, number, known)
    return found if known is None else known.setdefault(term, found)


@cfunc
def remake(term: Term, variable: Term, number: Number, known: dict | None) -> Value:
    operation = term.operation
    if operation == ELEMENT:
        index = substitute(term.arguments[0], variable, number, known)
        if type(index) is not Term:
            return substitute(element(index, term.arguments[1]), variable, number, known)
    parts = [substitute(argument, variable, number, known) for argument in term.arguments]
    for at in range(len(parts)):
        if parts[at] is not term.arguments[at]:
            break
    else:
        return term
    return combine(term, parts)


@cfunc
def combine(term: Term, parts: list) -> Value:
    """The same operation on other arguments."""
    operation = term.operation
    if operation == SUM:
        total = addition(term.constant)
        for at in range(len(parts)):
            total.add(term.weights[at], parts[at])
        return total.result()
    if operation == RANGE:
        return within(parts[0], term.limits[0], term.limits[1])
    if operation == LOOKUP:
        return terms.lookup(parts[0], term.weights)
    if operation == PRODUCT:
        return terms.product(*parts)
    if operation == MAXIMUM:
        return terms.maximum(parts)
    if operation == CHOICE:
        return terms.choice(*parts)
    if operation == ARRAY:
        return terms.array(parts)
    if operation == ELEMENT:
        return element(parts[0], parts[1])
    return terms.division(operation, *parts)


def evaluate(ordered: list[Term], known: dict[Term, Number]) -> None:
    """Add each term's value to those known, among which are its arguments'."""
    term: Term
    for term in ordered:
        if term.operation == ELEMENT:
            entry = element(known[term.arguments[0]], term.arguments[1])
            known[term] = known[entry] if type(entry) is Term else entry
        elif term.operation == TABLE:
            known[term] = term.table.get(known[term.arguments[0]], term.constant)
        elif term.operation != ARRAY:
            parts = [known[part] if type(part) is Term else part for part in term.arguments]
            known[term] = combine(term, parts)


def telling_values(term: Term, selector: Term) -> tuple[Iterable[int], int | None]:
    """The values of a selector that a term tells apart, and one of the others if any."""
    found, stack, seen = set(), [term], set()
    while stack:
        part: Term = stack.pop()
        if part is selector or (
            part.operation == TABLE and len(part.table) == len(selector.values)
        ):
            return selector.values, None
        if part.operation == TABLE:
            found.update(part.table)
        elif is_equality_test(part) and part.arguments[0] is selector:
            found.add(part.limits[0])
        elif part not in seen and (selector.is_open or part.selector is not None):
            seen.add(part)
            stack.extend([argument for argument in part.arguments if type(argument) is Term])
    for value in selector.values:
        if value not in found:
            return sorted(found), value
    return sorted(found), None


def is_equality_test(term: Term) -> bint:
    """Whether it says that a variable has one value."""
    if term.operation != RANGE or term.limits[0] != term.limits[1]:
        return False
    return cast(Term, term.arguments[0]).operation == VARIABLE


def demands(value: Value, low: Number, high: Number, gap: Number = STRICT_GAP) -> list[Limited]:
    """Limits on simpler terms that say the same. A constant among them cannot be met."""
    found, stack = [], [(value, low, high)]
    term: Term
    while stack:
        value, low, high = stack.pop()
        if low <= lowest(value) and highest(value) <= high:
            continue
        if type(value) is not Term:
            found.append((value, low, high))
            continue
        term, low, high = unwrap(value, low, high)
        if term.operation == RANGE and low > 0:
            stack.append((term.arguments[0], term.limits[0], term.limits[1]))
        elif term.operation == RANGE and (limited := denial(term, gap)) is not None:
            stack.append(limited)
        elif term.operation == RANGE:
            found.append((term, 0, 0))
        elif term.operation == SUM and is_all_or_nothing(term, low, high):
            for at in range(len(term.arguments)):
                truth: object = 1 if (term.weights[at] > 0) == (low >= term.high) else 0
                stack.append((term.arguments[at], truth, truth))
        else:
            found.append((term, low, high))
    return found


@cfunc
def is_all_or_nothing(term: Term, low: Number, high: Number) -> bint:
    if low != term.high and high != term.low:
        return False
    for part in term.arguments:
        if not cast(Term, part).is_boolean():
            return False
    return True


@cfunc
def denial(test: Term, gap: Number) -> object:
    """The limit that says that a RANGE is false, if one does."""
    inner, (low, high) = test.arguments[0], test.limits
    gap = 1 if is_whole(inner) else gap
    if low <= lowest(inner):
        return inner, high + gap, inf
    return (inner, -inf, low - gap) if highest(inner) <= high else None


def flatten(
    value: Value, meanings: dict[Term, Value] | None = None
) -> tuple[dict[Term, Number], Number]:
    """Weights on terms that are no sums, and a constant. `meanings` replace some variables."""
    if type(value) is not Term:
        return {}, value
    weights, pending, meanings = {}, {value: 1}, meanings or {}
    constant: object = 0
    heap = [(0, 0, value)]  # the deepest first, so that a shared sum is opened once
    pushed = 0
    while heap:
        term: Term = heappop(heap)[2]
        weight = pending.pop(term)
        if term.operation != SUM and term not in meanings:
            weights[term] = weights.get(term, 0) + weight
            continue
        is_sum: bint = term.operation == SUM
        constant += weight * term.constant if is_sum else 0
        parts: list = term.arguments if is_sum else [meanings[term]]
        for at in range(len(parts)):
            part, factor = parts[at], weight * term.weights[at] if is_sum else weight
            if type(part) is not Term:
                constant += factor * part
            elif cast(Term, part).operation != SUM and part not in meanings:
                weights[part] = weights.get(part, 0) + factor
            elif part in pending:
                pending[part] += factor
            else:
                pending[part] = factor
                pushed += 1
                heappush(heap, (-cast(Term, part).depth, pushed, part))
    return {part: weight for part, weight in weights.items() if weight}, constant


def walk(
    values: Iterable[Value], only_open: bint = False, known: Container[Term] = ()
) -> list[Term]:
    """Each term that the values read, themselves included, once; but not through those `known`."""
    stack, seen = [value for value in values if type(value) is Term], {}
    while stack:
        term: Term = stack.pop()
        if term not in seen and term not in known and (term.is_open or not only_open):
            seen[term] = None
            stack.extend([argument for argument in term.arguments if type(argument) is Term])
    return list(seen)
