"""Terms: the model's functions as one graph of expressions, simplified as they are made.

An *input* is a variable that a graph's moves set. A term that reads any other variable is *open*.
A term that reads one input alone has that input as its *selector*; unless it is open, it is kept as
tables on the selector, however the model spelt it. Bounds take each variable to be in its domain.
Arithmetic on integers is exact at any size.
"""

from __future__ import annotations

from math import ceil, floor, inf

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Sequence

VARIABLE, SUM, TABLE, RANGE, LOOKUP, PRODUCT, MAXIMUM, CHOICE, ARRAY, ELEMENT = range(10)
QUOTIENT, REMAINDER, RATIO = range(10, 13)
LONGEST_INLINED = 8  # a sum of up to this many terms is merged into a sum that uses it


class Term:
    """Beside `arguments`, each operation uses some of the other fields.

    VARIABLE: `number`, and for an input its `values`. SUM: `weights` and `constant`.
    TABLE: `table`, with `constant` for the other values. RANGE: `limits`.
    LOOKUP: `weights` as the entries, from 0. CHOICE: a condition and its two outcomes.
    ELEMENT: an index from 0 and an ARRAY.
    """

    __slots__ = (
        *("operation", "arguments", "low", "high", "is_integer", "selector", "is_open", "depth"),
        *("number", "values", "weights", "constant", "table", "limits"),
    )
    number: int
    values: Sequence[int]
    weights: Sequence[float]
    constant: float
    table: dict[int, float]
    limits: tuple[float, float]

    def __init__(
        self, operation: int, arguments: Sequence[Value], low: float, high: float, is_integer: bool
    ) -> None:
        self.operation = operation
        self.arguments = arguments
        self.low, self.high, self.is_integer = low, high, is_integer
        selector: Term | None = None
        is_open, depth = False, 0
        for argument in arguments:
            if isinstance(argument, Term):
                is_open |= argument.is_open
                if argument.depth > depth:
                    depth = argument.depth
                if argument.selector is not None and argument.selector is not selector:
                    selector = argument.selector if selector is None else MANY
        self.selector: Term | None = selector
        self.is_open: bool = is_open
        self.depth: int = depth + 1

    def is_boolean(self) -> bool:
        return self.is_integer and self.low == 0 and self.high == 1

    def is_tabular(self) -> bool:
        return not self.is_open and self.selector is not MANY and self.operation != ARRAY


Number = float  # or an int or a Fraction, which a compiled `float` would turn into a double
Value = Term | float
MANY = Term(VARIABLE, (), 0, 0, True)  # the selector of a term that reads several inputs


def lowest(value: Value) -> float:
    return value.low if isinstance(value, Term) else value


def highest(value: Value) -> float:
    return value.high if isinstance(value, Term) else value


def is_whole(value: Value) -> bool:
    return value.is_integer if isinstance(value, Term) else isinstance(value, int)


def ratio(one: float, other: float) -> float:
    """one / other, which is exact unless either is a float. Limits and cuts rest on that."""
    if type(one) is not int or type(other) is not int:
        return one / other
    if one % other == 0:
        return one // other
    from fractions import Fraction

    return Fraction(one, other)  # type: ignore[return-value]


def free(number: int, low: float, high: float, is_integer: bool) -> Term:
    term = Term(VARIABLE, (), low, high, is_integer)
    term.number, term.is_open = number, True
    return term


def input_of(number: int, values: Sequence[int]) -> Term:
    term = Term(VARIABLE, (), values[0], values[-1], True)
    term.number, term.values, term.selector = number, values, term
    return term


def total(parts: Iterable[tuple[float, Value]], constant: float = 0) -> Value:
    """The sum of weights times values."""
    merged: dict[Term, float] = {}
    for weight, value in parts:
        if not isinstance(value, Term):
            constant += weight * value
        elif value.operation == SUM and len(value.arguments) <= LONGEST_INLINED:
            constant += weight * value.constant
            for factor, term in summands(value):
                merged[term] = merged.get(term, 0) + weight * factor
        else:
            merged[value] = merged.get(value, 0) + weight
    terms, weights = [], []
    low = high = constant
    is_integer = isinstance(constant, int)
    for term, weight in merged.items():
        if weight:
            terms.append(term)
            weights.append(weight)
            low += weight * (term.low if weight > 0 else term.high)
            high += weight * (term.high if weight > 0 else term.low)
            is_integer = is_integer and term.is_integer and isinstance(weight, int)
    if not terms:
        return constant
    if constant == 0 and weights == [1]:
        return terms[0]
    result = Term(SUM, terms, low, high, is_integer)
    result.weights, result.constant = weights, constant
    return result


def summands(term: Term) -> Iterable[tuple[float, Term]]:
    return zip(term.weights, term.arguments, strict=True)  # type: ignore[arg-type]


def negation(truth: Value) -> Value:
    return total([(-1, truth)], 1)


def table_of(selector: Term, table: dict[int, float], other: float) -> Value:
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
    term = Term(TABLE, (selector,), low, high, isinstance(low + high + other, int))
    term.table, term.constant = table, other
    return term


def tabulate(value: Value) -> tuple[dict[int, float], float]:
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
    results: dict[int, float] = {}
    other = constant
    for weight, term in summands(value):
        table, usual = tabulate(term)
        other += weight * usual
        for key, entry in table.items():
            results[key] = results.get(key, 0) + weight * (entry - usual)
    return {key: other + rise for key, rise in results.items()}, other


def fold(function: Callable[..., float], *arguments: Value) -> Value | None:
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
        results = {key: function(entry) for key, entry in tables[0][0].items()}
    else:
        keys = {key for table, _ in tables for key in table}
        results = {k: function(*[table.get(k, other) for table, other in tables]) for k in keys}
    is_dense = len(results) == len(selector.values)
    return table_of(selector, results, 0 if is_dense else function(*[other for _, other in tables]))


def unwrap(term: Term, low: float, high: float) -> tuple[Term, float, float]:
    """The same limits, on what a sum of one term holds."""
    if term.operation == SUM and len(term.arguments) == 1:
        [(weight, inner)] = summands(term)
        ends = ratio(low - term.constant, weight), ratio(high - term.constant, weight)
        low, high = ends if weight > 0 else ends[::-1]
        term = inner
    if term.is_integer:
        low, high = low if low == -inf else ceil(low), high if high == inf else floor(high)
    return term, low, high


def within(value: Value, low: float, high: float) -> Value:
    """1 where low <= value <= high, and otherwise 0."""
    if not isinstance(value, Term):
        return int(low <= value <= high)
    term, low, high = unwrap(value, low, high)
    if low > high or term.high < low or high < term.low:
        return 0
    if low <= term.low and term.high <= high:
        return 1
    if term.is_boolean():
        return term if low > 0 else negation(term)
    if term.selector is term and low == high:
        return table_of(term, {int(low): 1}, 0) if low in term.values else 0
    folded = fold(lambda number: int(low <= number <= high), term)
    if folded is not None:
        return folded
    result = Term(RANGE, (term,), 0, 1, True)
    result.limits = low, high
    return result


def lookup(index: Value, entries: Sequence[float]) -> Value:
    """entries[index], from 0, or the nearest entry."""
    last = len(entries) - 1
    if isinstance(index, Term) and index.is_tabular() and index.low >= 0 and index.high <= last:
        table, other = tabulate(index)
        results = dict(zip(table, map(entries.__getitem__, table.values()), strict=True))  # type: ignore[arg-type]
        assert index.selector is not None
        return table_of(index.selector, results, entries[int(min(max(other, 0), last))])
    folded = fold(lambda number: entries[int(min(max(number, 0), last))], index)
    if folded is not None:
        return folded
    low, high = min(entries), max(entries)
    term = Term(LOOKUP, (index,), low, high, isinstance(low + high, int))
    term.weights = entries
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
    return Term(PRODUCT, (one, other), min(ends), max(ends), one.is_integer and other.is_integer)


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
    return Term(MAXIMUM, kept, low, max(map(highest, kept)), all(map(is_whole, kept)))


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
    return Term(CHOICE, (condition, one, other), low, high, is_whole(one) and is_whole(other))


def array(values: Sequence[Value]) -> Term:
    low, high = min(map(lowest, values)), max(map(highest, values))
    return Term(ARRAY, values, low, high, all(map(is_whole, values)))


def constants(numbers: Sequence[float]) -> Term:
    """As `array`, but quicker."""
    low, high = min(numbers), max(numbers)
    term = Term(ARRAY, (), low, high, isinstance(low + high, int))
    term.arguments = numbers
    return term


def element(index: Value, entries: Term) -> Value:
    """Of an ARRAY, from 0, or the nearest entry."""
    if not isinstance(index, Term):
        return entries.arguments[int(min(max(index, 0), len(entries.arguments) - 1))]
    if entries.depth == 1:
        return lookup(index, entries.arguments)  # type: ignore[arg-type]
    result = Term(ELEMENT, (index, entries), entries.low, entries.high, entries.is_integer)
    if result.is_tabular():
        picks = [within(index, place, place) for place in range(len(entries.arguments))]
        return total((1, product(*pair)) for pair in zip(picks, entries.arguments, strict=True))
    return result


def divide(operation: int, one: float, other: float) -> float:
    """As MiniZinc does, rounding toward zero; 0 where that is undefined."""
    if other == 0:
        return 0
    if operation == RATIO:
        return one / other
    quotient = abs(one) // abs(other) * (1 if (one < 0) == (other < 0) else -1)
    return quotient if operation == QUOTIENT else one - other * quotient


def division(operation: int, one: Value, other: Value) -> Value:
    """A QUOTIENT, a REMAINDER or a RATIO."""
    folded = fold(lambda x, y: divide(operation, x, y), one, other)
    if folded is not None:
        return folded
    if operation == RATIO and not isinstance(other, Term):
        return total([(1 / other if other else 0, one)])
    size = inf if operation == RATIO else max(highest(one), -lowest(one))
    low = 0 if min(lowest(one), lowest(other)) >= 0 else -size
    return Term(operation, (one, other), low, size, operation != RATIO)
