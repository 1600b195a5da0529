"""The values that a function takes, for the constraints by which MiniZinc defines a variable."""

from collections.abc import Callable, Sequence
from math import ceil, copysign, exp, floor, inf, log, log2, log10, sqrt
from typing import Any

from fzn_tree.model.kinds.signatures import SELF_REIFIED
from fzn_tree.model.values import Ranges, Reference

Span = tuple[float, float]  # an end is infinite where there is no bound
Arguments = list[Any]  # compiling the model has checked them against the signature
SpanOf = Callable[[object], Span]

EVERYTHING: Span = (-inf, inf)
TRUTH: Span = (0, 1)
RISING: dict[str, Callable[[float], float]] = {
    "sqrt": sqrt,
    "exp": exp,
    "ln": log,
    "log2": log2,
    "log10": log10,
    "floor": floor,
    "ceil": ceil,
    "round": lambda value: int(value + copysign(0.5, value)),
}
LARGEST_EXPONENT = 64
BOOLEAN_PAIRS = ("bool_not", "bool_eq", "bool_ne", "bool_xor")


def variables_in(arguments: Sequence[object]) -> list[int]:
    return [
        item.number
        for argument in arguments
        for item in (argument if isinstance(argument, list) else [argument])
        if type(item) is Reference
    ]


def hull(spans: Sequence[Span]) -> Span:
    return min(low for low, _ in spans), max(high for _, high in spans)


def span_of_ranges(domain: Ranges | None) -> Span:
    return (domain.pairs[0][0], domain.pairs[-1][1]) if domain and domain.pairs else EVERYTHING


def product(left: Span, right: Span) -> Span:
    corners = [a * b if a and b else 0 for a in left for b in right]
    return min(corners), max(corners)


def magnitude(span: Span) -> Span:
    low, high = span
    return max(low, -high, 0), max(-low, high)


def quotient(left: Span, right: Span, is_whole: bool) -> Span | None:
    if right[0] <= 0 <= right[1]:
        return None
    if inf in map(abs, left + right):
        return EVERYTHING
    corners = [
        (abs(a) // abs(b) * (1 if a * b > 0 else -1) if is_whole else a / b)
        for a in left
        for b in right
    ]
    return min(corners), max(corners)


def remainder(left: Span, right: Span) -> Span | None:
    if right[0] <= 0 <= right[1]:
        return None
    largest = magnitude(right)[1] - 1
    return max(min(left[0], 0), -largest), min(max(left[1], 0), largest)


def rising(function: Callable[[float], float], span: Span) -> Span | None:
    try:
        return function(span[0]), function(span[1])
    except (ValueError, OverflowError):
        return None


def power(base: Span, exponent: Span) -> Span | None:
    if not 1 <= exponent[0] == exponent[1] <= LARGEST_EXPONENT or exponent[0] % 1:
        return None
    whole = int(exponent[0])
    return rising(lambda value: value**whole, base if whole % 2 else magnitude(base))


def extreme(choose: Callable[[list[float]], float], spans: list[Span]) -> Span | None:
    return (choose([s[0] for s in spans]), choose([s[1] for s in spans])) if spans else None


def solved_sum(arguments: Arguments, result: Reference, span: SpanOf) -> Span | None:
    weights, terms, constant = arguments
    sign = weights[terms.index(result)] if result in terms else 0
    if abs(sign) != 1:
        return None
    parts = [
        product((-sign * weight,) * 2, span(term))
        for weight, term in zip(weights, terms, strict=True)
        if term != result
    ]
    start = sign * constant
    return sum((low for low, _ in parts), start), sum((high for _, high in parts), start)


def entries(index: Span, array: list[object], span: SpanOf) -> Span | None:
    if not 1 <= index[0] <= index[1] <= len(array):
        return None
    return hull([span(entry) for entry in array[int(index[0]) - 1 : int(index[1])]])


def cells(arguments: Arguments, span: SpanOf) -> Span | None:
    row, rows, column, columns, array = arguments
    for index, allowed in ((row, rows), (column, columns)):
        (low, high), (first, last) = span(index), span_of_ranges(allowed)
        if len(allowed.pairs) != 1 or not first <= low <= high <= last:
            return None
    return hull([span(cell) for cell in array])


def is_truth(name: str, arguments: Arguments) -> bool:
    """Whether the last argument is a Boolean that the others always leave a value for."""
    if name.endswith(("_reif", "_imp")) or (name in BOOLEAN_PAIRS and len(arguments) == 2):
        return True
    return name in SELF_REIFIED and len(arguments) == (2 if name.startswith("array") else 3)


def image(name: str, arguments: Arguments, result: Reference, span: SpanOf) -> Span | None:
    """Bounds on the result, which must occur once, while the others keep within their spans.

    None unless the constraint is known to allow a result for every such choice of the others.
    """
    kind = name.removeprefix("array_").removeprefix("int_").removeprefix("float_")
    if name in ("int_lin_eq", "float_lin_eq"):
        return solved_sum(arguments, result, span)
    if kind in ("maximum", "minimum") and arguments[0] == result:
        return extreme(max if kind == "maximum" else min, [span(x) for x in arguments[1]])
    *inputs, last = arguments
    if last != result:
        return None
    if is_truth(name, arguments):
        return TRUTH
    if name.startswith("array_") and "_element" in name and "_set_" not in name:
        return entries(span(inputs[0]), inputs[1], span)
    if name == "fzntree_element_2d":
        return cells(inputs, span)
    if name == "fzntree_count":
        return 0, len(inputs[0])
    if name == "set_card":
        return 0, inf
    return arithmetic(kind, inputs, span, name.startswith("int_"))


def arithmetic(kind: str, inputs: Arguments, span: SpanOf, is_whole: bool) -> Span | None:
    if kind in ("bool2int", "int2float", "abs"):
        return magnitude(span(inputs[0])) if kind == "abs" else span(inputs[0])
    if kind in RISING:
        return rising(RISING[kind], span(inputs[0]))
    if kind in ("sin", "cos"):
        return -1.0, 1.0
    if kind in ("pow", "pow_fixed"):
        return power(*map(span, inputs))
    if kind not in ("plus", "times", "div", "mod", "max", "min"):
        return None
    left, right = map(span, inputs)
    if kind == "plus":
        return left[0] + right[0], left[1] + right[1]
    if kind == "times" and inputs[0] == inputs[1]:
        return product(magnitude(left), magnitude(left))
    if kind == "times":
        return product(left, right)
    if kind == "div":
        return quotient(left, right, is_whole)
    if kind == "mod":
        return remainder(left, right)
    return extreme(max if kind == "max" else min, [left, right])
