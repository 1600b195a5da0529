"""Reasoning on terms: suppose a value and simplify, unfold a demand, and take a sum apart."""

from __future__ import annotations

from heapq import heappop, heappush
from math import inf
from operator import is_

from fzn_tree.model.canonical import terms
from fzn_tree.model.canonical.terms import (
    ARRAY,
    CHOICE,
    ELEMENT,
    LOOKUP,
    MANY,
    MAXIMUM,
    PRODUCT,
    RANGE,
    SUM,
    TABLE,
    VARIABLE,
    Term,
    Value,
    summands,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

DEEPEST = 40  # `suppose` recurses, so deeper terms are left alone
STRICT_GAP = 1e-6  # by which a float must pass a limit that it may not meet

Limited = tuple[Value, float, float]  # low <= value <= high


def suppose(value: Value, variable: Term, number: float, known: dict[Term, Value]) -> Value:
    """The term where a variable has this value. `known` holds what was worked out for them."""
    if not isinstance(value, Term):
        return value
    if value is variable:
        return number
    if not (value.is_open if variable.is_open else value.selector in (variable, MANY)):
        return value
    if value.operation == TABLE:
        return value.table.get(int(number), value.constant)
    result = known.get(value)
    if result is None:
        result = known[value] = remake(value, variable, number, known)
    return result


def remake(term: Term, variable: Term, number: float, known: dict[Term, Value]) -> Value:
    operation = term.operation
    if operation == VARIABLE:
        return term
    if operation == ELEMENT:
        index, entries = suppose(term.arguments[0], variable, number, known), term.arguments[1]
        assert isinstance(entries, Term)
        if not isinstance(index, Term):
            return suppose(terms.element(index, entries), variable, number, known)
    parts = [suppose(argument, variable, number, known) for argument in term.arguments]
    if all(map(is_, parts, term.arguments)):
        return term
    if operation == SUM:
        return terms.total(zip(term.weights, parts, strict=True), term.constant)
    if operation == RANGE:
        return terms.within(parts[0], *term.limits)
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
        assert isinstance(parts[1], Term)
        return terms.element(parts[0], parts[1])
    return terms.division(operation, *parts)


def telling_values(term: Term, selector: Term) -> tuple[Iterable[int], int | None]:
    """The values of a selector that a term tells apart, and one of the others if any."""
    found: set[int] = set()
    stack, seen = [term], {term}
    while stack:
        part = stack.pop()
        if part is selector:
            return selector.values, None
        if part.operation == TABLE:
            found.update(part.table)
        elif is_equality_test(part) and part.arguments[0] is selector:
            found.add(int(part.limits[0]))
        else:
            for argument in part.arguments:
                is_new = isinstance(argument, Term) and argument not in seen
                if is_new and (argument.selector or selector.is_open):  # type: ignore[union-attr]
                    seen.add(argument)  # type: ignore[arg-type]
                    stack.append(argument)  # type: ignore[arg-type]
    return sorted(found), next((value for value in selector.values if value not in found), None)


def is_equality_test(term: Term) -> bool:
    """Whether it says that a variable has one value."""
    if term.operation != RANGE or term.limits[0] != term.limits[1]:
        return False
    return isinstance(inner := term.arguments[0], Term) and inner.operation == VARIABLE


def demands(value: Value, low: float, high: float, gap: float = STRICT_GAP) -> list[Limited]:
    """Limits on simpler terms that say the same. A constant among them cannot be met."""
    found: list[Limited] = []
    stack = [(value, low, high)]
    while stack:
        value, low, high = stack.pop()
        if low <= terms.lowest(value) and terms.highest(value) <= high:
            continue
        if not isinstance(value, Term):
            found.append((value, low, high))
            continue
        term, low, high = terms.unwrap(value, low, high)
        if term.operation == RANGE:
            stack += [(term.arguments[0], *term.limits)] if low > 0 else denial(term, found, gap)
        elif term.operation == SUM and is_all_or_nothing(term, low, high):
            for weight, part in summands(term):
                truth = int((weight > 0) == (low >= term.high))
                stack.append((part, truth, truth))
        else:
            found.append((term, low, high))
    return found


def is_all_or_nothing(term: Term, low: float, high: float) -> bool:
    is_at_end = low == term.high or high == term.low
    return is_at_end and all(part.is_boolean() for _, part in summands(term))


def denial(term: Term, found: list[Limited], gap: float) -> list[Limited]:
    """A RANGE is false. Returns the limit that says so, or else adds the RANGE to `found`."""
    inner, (low, high) = term.arguments[0], term.limits
    gap = 1 if terms.is_whole(inner) else gap
    if low <= terms.lowest(inner):
        return [(inner, high + gap, inf)]
    if terms.highest(inner) <= high:
        return [(inner, -inf, low - gap)]
    found.append((term, 0, 0))
    return []


def flatten(
    value: Value, meanings: dict[Term, Value] | None = None
) -> tuple[dict[Term, float], float]:
    """Weights on terms that are no sums, and a constant. `meanings` replace some variables."""
    if not isinstance(value, Term):
        return {}, value
    weights: dict[Term, float] = {}
    constant: float = 0
    pending: dict[Term, float] = {value: 1}
    heap = [(0, 0, value)]  # the deepest first, so that a shared sum is opened once
    pushed = 0
    while heap:
        term = heappop(heap)[2]
        weight = pending.pop(term)
        parts: Iterable[tuple[float, Value]]
        if term.operation == SUM:
            constant += weight * term.constant
            parts = summands(term)
        elif meanings and term in meanings:
            parts = [(1, meanings[term])]
        else:
            weights[term] = weights.get(term, 0) + weight
            continue
        for factor, part in parts:
            if not isinstance(part, Term):
                constant += weight * factor * part
            elif part.operation != SUM and not (meanings and part in meanings):
                weights[part] = weights.get(part, 0) + weight * factor
            elif part in pending:
                pending[part] += weight * factor
            else:
                pending[part] = weight * factor
                pushed += 1
                heappush(heap, (-part.depth, pushed, part))
    return {term: weight for term, weight in weights.items() if weight}, constant


def walk(values: Iterable[Value], only_open: bool = False) -> Iterator[Term]:
    """Each term that the values read, themselves included, once."""
    stack = [value for value in values if isinstance(value, Term)]
    seen: set[Term] = set()
    while stack:
        term = stack.pop()
        if term not in seen and (term.is_open or not only_open):
            seen.add(term)
            yield term
            stack += [argument for argument in term.arguments if isinstance(argument, Term)]
