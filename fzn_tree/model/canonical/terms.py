"""Terms: the model's functions as one graph of expressions, simplified as they are made.

An *input* is a variable that a graph's moves set. A term that reads any other variable is *open*.
A term that reads one input alone has that input as its *selector*; unless it is open, it is kept as
tables on the selector, however the model spelt it. Bounds take each variable to be in its domain.
Arithmetic on integers is exact at any size.
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from __future__ import annotations

from bisect import bisect_left
from functools import partial
from math import ceil, floor, inf

from cython import bint, cast, cfunc, declare
from cython.cimports.fzn_tree.numeric import i32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Sequence

LONGEST_INLINED = declare(i32, 8)  # a sum of up to this many terms is merged into one that uses it
LONGEST_SCANNED = declare(i32, 12)  # a longer sum finds its terms through a dictionary
Number = float  # or an int or a Fraction, which a compiled `float` would turn into a double


class Term:
    """Beside `arguments`, each operation uses some of the other fields.

    VARIABLE: `number`, and for an input its `values`. SUM: `weights` and `constant`.
    TABLE: `table`, with `constant` for the other values. RANGE: `limits`.
    LOOKUP: `weights` as the entries, from 0. CHOICE: a condition and its two outcomes.
    ELEMENT: an index from 0 and an ARRAY.
    """

    def __init__(self) -> None:
        """Terms are made by the functions below. This says the types of their fields."""
        self.arguments: list[Value] = []
        self.low: Number = 0
        self.high: Number = 0
        self.number: int = 0
        self.values: Sequence[int] = ()
        self.weights: list[Number] = []
        self.constant: Number = 0
        self.table: dict[int, Number] = {}
        self.limits: tuple[Number, Number] = 0, 0

    def is_boolean(self) -> bint:
        return self.is_integer and self.low == 0 and self.high == 1

    def is_tabular(self) -> bint:
        return not self.is_open and self.selector is not MANY and self.operation != ARRAY


Value = Term | float
MANY = Term()  # the selector of a term that reads several inputs


@cfunc
def make(operation: i32, arguments: list, low: Number, high: Number, is_integer: bint) -> Term:
    term: Term = Term.__new__(Term)
    term.operation, term.arguments, term.depth = operation, arguments, 1
    term.low, term.high, term.is_integer = low, high, is_integer
    for argument in arguments:
        if type(argument) is Term:
            part = cast(Term, argument)
            term.is_open |= part.is_open
            term.depth = max(term.depth, part.depth + 1)
            if part.selector is not None and part.selector is not term.selector:
                term.selector = part.selector if term.selector is None else MANY
    return term


class Addition:
    """A sum while its terms are added."""

    def add(self, weight: Number, value: Value) -> object:
        if type(value) is not Term:
            self.constant += weight * value
            return
        term = cast(Term, value)
        if term.operation != SUM or len(term.arguments) > LONGEST_INLINED:
            return self.add_term(weight, term)
        self.constant += weight * term.constant
        for at in range(len(term.arguments)):
            self.add_term(weight * term.weights[at], term.arguments[at])

    def add_term(self, weight: Number, term: Term) -> object:
        count: i32 = len(self.terms)
        place: i32 = 0
        if count == LONGEST_SCANNED and self.places is None:
            self.places = dict(zip(self.terms, range(count), strict=True))
        if self.places is not None:
            place = self.places.setdefault(term, count)
        while self.places is None and place < count and self.terms[place] is not term:
            place += 1
        if place < count:
            self.weights[place] += weight
        else:
            self.terms.append(term)
            self.weights.append(weight)

    def result(self) -> Value:
        terms, weights, constant = self.terms, self.weights, self.constant
        if not all(weights):
            terms = [terms[at] for at in range(len(terms)) if weights[at]]
            weights = list(filter(None, weights))
        if not terms:
            return constant
        if len(terms) == 1 and constant == 0 and weights[0] == 1:
            return terms[0]
        low = high = constant
        is_integer: bint = isinstance(constant, int)
        for at in range(len(terms)):
            term, weight = cast(Term, terms[at]), weights[at]
            is_rising: bint = weight > 0
            low = low + weight * (term.low if is_rising else term.high)
            high = high + weight * (term.high if is_rising else term.low)
            is_integer = is_integer and term.is_integer and isinstance(weight, int)
        result = make(SUM, terms, low, high, is_integer)
        result.weights, result.constant = weights, constant
        return result


def addition(constant: Number) -> Addition:
    started: Addition = Addition.__new__(Addition)
    started.terms, started.weights, started.constant = [], [], constant
    return started


def lowest(value: Value) -> Number:
    return cast(Term, value).low if type(value) is Term else value


def highest(value: Value) -> Number:
    return cast(Term, value).high if type(value) is Term else value


def is_whole(value: Value) -> bint:
    return cast(Term, value).is_integer if type(value) is Term else isinstance(value, int)


def ratio(one: Number, other: Number) -> Number:
    """one / other, which is exact unless either is a float. Limits and cuts rest on that."""
    if type(other) is int and (other == 1 or other == -1):
        return one * other
    if type(one) is not int or type(other) is not int:
        return one / other
    if one % other == 0:
        return one // other
    from fractions import Fraction

    return Fraction(one, other)


def free(number: int, low: Number, high: Number, is_integer: bint) -> Term:
    term = make(VARIABLE, [], low, high, is_integer)
    term.number, term.is_open = number, True
    return term


def input_of(number: int, values: Sequence[int]) -> Term:
    term = make(VARIABLE, [], values[0], values[-1], True)
    term.number, term.values, term.selector = number, values, term
    return term


def total(parts: Iterable[tuple[Number, Value]], constant: Number = 0) -> Value:
    """The sum of weights times values."""
    found = addition(constant)
    for weight, value in parts:
        found.add(weight, value)
    return found.result()


def summands(term: Term) -> Iterable[tuple[Number, Term]]:
    return zip(term.weights, term.arguments, strict=True)


def negation(truth: Value) -> Value:
    found = addition(1)
    found.add(-1, truth)
    return found.result()


def table_of(selector: Term, table: dict[int, Number], other: Number) -> Value:
    """A function of an input. The keys are among its values."""
    values = selector.values
    if len(values) == 2 and values[1] - values[0] == 1:
        first = table.get(values[0], other)
        slope = table.get(values[1], other) - first
        return total([(slope, selector)], first - slope * values[0])
    entries = [*table.values(), other] if len(table) < len(values) else table.values()
    low, high = min(entries), max(entries)
    if low == high:
        return low
    term = make(TABLE, [selector], low, high, isinstance(low + high + other, int))
    term.table, term.constant = table, other
    return term


def tabulate(value: Value) -> tuple[dict[int, Number], Number]:
    """A tabular term's results at some values of its selector, and its result at the others."""
    if not isinstance(value, Term):
        return {}, value
    if value.operation == VARIABLE:
        return dict(zip(value.values, value.values, strict=True)), 0
    if value.operation == TABLE:
        return value.table, value.constant
    weights, constant = value.weights, value.constant
    if len(weights) == 1:
        (table, other), weight = tabulate(value.arguments[0]), weights[0]
        return {k: weight * v + constant for k, v in table.items()}, weight * other + constant
    rises: dict[int, Number] = {}
    other = constant
    for weight, term in summands(value):
        table, usual = tabulate(term)
        other += weight * usual
        for key, entry in table.items():
            rises[key] = rises.get(key, 0) + weight * (entry - usual)
    return {key: other + rise for key, rise in rises.items()}, other


def results(term: Term, values: list) -> list[Number]:
    """Of a tabular term, at these values of its selector."""
    if term.operation == VARIABLE:
        return values
    if term.operation == TABLE:
        return [term.table.get(value, term.constant) for value in values]
    if len(term.arguments) > 1:
        table, other = tabulate(term)
        return [table.get(value, other) for value in values]
    weight, found = term.weights[0], results(term.arguments[0], values)
    if weight == 1:
        return [number + term.constant for number in found]
    return [weight * number + term.constant for number in found]


def fold(function: Callable[..., Number], *arguments: Value) -> Value | None:
    """Apply a function at once if its arguments are constants, or tables on one input."""
    selector = None
    for argument in arguments:
        if isinstance(argument, Term):
            if not argument.is_tabular() or selector not in (None, argument.selector):
                return None
            selector = argument.selector
    if selector is None:
        return function(*arguments)
    tables = [tabulate(argument) for argument in arguments]
    if len(tables) == 1:
        found = {key: function(entry) for key, entry in tables[0][0].items()}
    else:
        keys = {key for table, _ in tables for key in table}
        found = {k: function(*[table.get(k, other) for table, other in tables]) for k in keys}
    is_dense = len(found) == len(selector.values)
    return table_of(selector, found, 0 if is_dense else function(*[other for _, other in tables]))


def unwrap(term: Term, low: Number, high: Number) -> tuple:
    """The same limits, on what a sum of one term holds."""
    if term.operation == SUM and len(term.arguments) == 1:
        weight = term.weights[0]
        low, high = ratio(low - term.constant, weight), ratio(high - term.constant, weight)
        if weight < 0:
            low, high = high, low
        term = term.arguments[0]
    if term.is_integer and type(low) is not int and low != -inf:
        low = ceil(low)
    if term.is_integer and type(high) is not int and high != inf:
        high = floor(high)
    return term, low, high


def within(value: Value, low: Number, high: Number) -> Value:
    """1 where low <= value <= high, and otherwise 0."""
    if type(value) is not Term:
        return 1 if low <= value <= high else 0
    term: Term
    term, low, high = unwrap(value, low, high)
    if low > high or term.high < low or high < term.low:
        return 0
    if low <= term.low and term.high <= high:
        return 1
    if term.is_boolean():
        return term if low > 0 else negation(term)
    if term.selector is term and low == high:
        return table_of(term, {low: 1}, 0) if has_value(term, low) else 0
    if term.is_tabular():
        return fold(partial(is_between, low, high), term)
    result = make(RANGE, [term], 0, 1, True)
    result.limits = low, high
    return result


def is_between(low: Number, high: Number, number: Number) -> int:
    return 1 if low <= number <= high else 0


@cfunc
def has_value(selector: Term, value: Number) -> bint:
    """Of one within its bounds."""
    return selector.values[bisect_left(selector.values, value)] == value


def lookup(index: Value, entries: Sequence[Number]) -> Value:
    """entries[index], from 0, or the nearest entry."""
    last = len(entries) - 1
    if isinstance(index, Term) and index.is_tabular() and index.low >= 0 and index.high <= last:
        values = list(index.selector.values)
        found = [entries[place] for place in results(index, values)]
        return table_of(index.selector, dict(zip(values, found, strict=True)), 0)
    folded = fold(lambda number: entries[int(min(max(number, 0), last))], index)
    if folded is not None:
        return folded
    low, high = min(entries), max(entries)
    term = make(LOOKUP, [index], low, high, isinstance(low + high, int))
    term.weights = entries if type(entries) is list else list(entries)
    return term


def product(one: Value, other: Value) -> Value:
    if not isinstance(one, Term):
        return total([(one, other)])
    if not isinstance(other, Term):
        return total([(other, one)])
    folded = fold(lambda x, y: x * y, one, other)
    if folded is not None:
        return folded
    ends = [x * y if x and y else 0 for x in (one.low, one.high) for y in (other.low, other.high)]
    return make(PRODUCT, [one, other], min(ends), max(ends), one.is_integer and other.is_integer)


def maximum(values: Sequence[Value]) -> Value:
    low = max(map(lowest, values))
    kept = [value for value in values if highest(value) > low]
    if not any(lowest(value) == low for value in kept):
        kept.append(low)
    if len(kept) == 1:
        return kept[0]
    folded = fold(lambda *numbers: max(numbers), *kept)
    if folded is not None:
        return folded
    return make(MAXIMUM, kept, low, max(map(highest, kept)), all(map(is_whole, kept)))


def minimum(values: Sequence[Value]) -> Value:
    return total([(-1, maximum([total([(-1, value)]) for value in values]))])


def choice(condition: Value, one: Value, other: Value) -> Value:
    if not isinstance(condition, Term):
        return one if condition else other
    if not isinstance(one, Term) and not isinstance(other, Term):
        return total([(one - other, condition)], other)
    folded = fold(lambda truth, x, y: x if truth else y, condition, one, other)
    if folded is not None:
        return folded
    low, high = min(lowest(one), lowest(other)), max(highest(one), highest(other))
    return make(CHOICE, [condition, one, other], low, high, is_whole(one) and is_whole(other))


def array(values: Sequence[Value]) -> Term:
    low, high = min(map(lowest, values)), max(map(highest, values))
    return make(ARRAY, list(values), low, high, all(map(is_whole, values)))


def constants(numbers: Sequence[Number]) -> Term:
    """As `array`, but quicker."""
    low, high = min(numbers), max(numbers)
    term = make(ARRAY, [], low, high, isinstance(low + high, int))
    term.arguments = list(numbers)
    return term


def element(index: Value, entries: Term) -> Value:
    """Of an ARRAY, from 0, or the nearest entry."""
    if type(index) is not Term:
        place: i32 = int(min(max(index, 0), len(entries.arguments) - 1))
        return entries.arguments[place]
    if entries.depth == 1:
        return lookup(index, entries.arguments)
    result = make(ELEMENT, [index, entries], entries.low, entries.high, entries.is_integer)
    if result.is_tabular():
        picks = [within(index, place, place) for place in range(len(entries.arguments))]
        return total([(1, term) for term in map(product, picks, entries.arguments)])
    return result


def divide(operation: i32, one: Number, other: Number) -> Number:
    """As MiniZinc does, rounding toward zero; 0 where that is undefined."""
    if other == 0:
        return 0
    if operation == RATIO:
        return one / other
    quotient = abs(one) // abs(other) * (1 if (one < 0) == (other < 0) else -1)
    return quotient if operation == QUOTIENT else one - other * quotient


def division(operation: i32, one: Value, other: Value) -> Value:
    """A QUOTIENT, a REMAINDER or a RATIO."""
    folded = fold(partial(divide, operation), one, other)
    if folded is not None:
        return folded
    if operation == RATIO and not isinstance(other, Term):
        return total([(1 / other if other else 0, one)])
    size = inf if operation == RATIO else max(highest(one), -lowest(one))
    low = 0 if min(lowest(one), lowest(other)) >= 0 else -size
    return make(operation, [one, other], low, size, operation != RATIO)
