"""The rows that functions and globals imply, mostly on the values of their variables."""

from __future__ import annotations

from fzn_tree.errors import ConstraintError
from fzn_tree.model.rows.row import AT_MOST_ONE, EXPANSION, LINEAR, Row, collect
from fzn_tree.model.shapes import array, integer, integers, ranges
from fzn_tree.model.values import MAX_ELEMENTS, Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.model.rows.row import Item
    from fzn_tree.model.values import Argument

MOST_VALUES = 2000  # all_different has rows for domains up to this size, or to its length


def domain_of(model: FlatModel, item: Argument) -> Ranges | None:
    if not isinstance(item, Reference):
        return Ranges([(integer(item), integer(item))])
    if model.variable_type(item.number) == "float":
        raise ConstraintError("a float has no values to list")
    return model.variable_domain(item.number)


def constant(model: FlatModel, item: Argument) -> int | None:
    domain = domain_of(model, item)
    return next(iter(domain)) if domain is not None and domain.size() == 1 else None


def takes(item: Argument, value: int) -> Item:
    return (item.number, value) if isinstance(item, Reference) else int(item == value)


def values_within(model: FlatModel, item: Argument, low: int, high: int) -> Iterator[int]:
    domain = domain_of(model, item)
    for start, end in [(low, high)] if domain is None else domain.pairs:
        yield from range(max(start, low), min(end, high) + 1)


def product(model: FlatModel, x: Argument, y: Argument, result: Argument) -> Iterator[Row]:
    for factor, other in ((x, y), (y, x)):
        if (value := constant(model, factor)) is not None:
            yield collect(LINEAR, [value, -1], [other, result], 0, True)
            return


def quotient(model: FlatModel, x: Argument, y: Argument, result: Argument) -> Iterator[Row]:
    """x less y * result is the remainder, which is smaller than y and has the sign of x."""
    if divisor := constant(model, y):
        domain = domain_of(model, x)
        is_natural = domain is not None and all(low >= 0 for low, _ in domain.pairs[:1])
        yield collect(LINEAR, [1, -divisor], [x, result], abs(divisor) - 1)
        yield collect(LINEAR, [-1, divisor], [x, result], 0 if is_natural else abs(divisor) - 1)


def count(model: FlatModel, xs: Argument, value: Argument, total: Argument) -> Iterator[Row]:
    if (wanted := constant(model, value)) is not None:
        items = [takes(x, wanted) for x in array(xs)]
        yield collect(LINEAR, [1] * len(items) + [-1], [*items, total], 0, True)


def cardinality(model: FlatModel, xs: Argument, cover: Argument, totals: Argument) -> Iterator[Row]:
    for value, total in zip(array(cover), array(totals), strict=False):
        yield from count(model, xs, value, total)
    yield collect(LINEAR, [1] * len(array(totals)), array(totals), len(array(xs)))


def cardinality_between(
    _: FlatModel, xs: Argument, cover: Argument, lows: Argument, highs: Argument
) -> Iterator[Row]:
    for value, low, high in zip(integers(cover), integers(lows), integers(highs), strict=False):
        items = [takes(x, value) for x in array(xs)]
        if low == high or high < len(items):
            yield collect(LINEAR, [1] * len(items), items, high, low == high)
        if 0 < low != high:
            yield collect(LINEAR, [-1] * len(items), items, -low)


def bin_packing(
    _: FlatModel, loads: Argument, first: Argument, bins: Argument, sizes: Argument
) -> Iterator[Row]:
    yield collect(LINEAR, [1] * len(array(loads)), array(loads), sum(integers(sizes)), True)
    for place, load in enumerate(array(loads), integer(first)):
        inside = [takes(x, place) for x in array(bins)]
        yield collect(LINEAR, [*integers(sizes), -1], [*inside, load], 0, True)


def set_size(model: FlatModel, value: Argument, size: Argument) -> Iterator[Row]:
    if isinstance(value, Ranges):
        yield collect(LINEAR, [1], [size], value.size(), True)
    elif (universe := domain_of(model, value)) and universe.size() <= MAX_ELEMENTS:
        items = [takes(value, element) for element in universe]
        yield collect(LINEAR, [1] * len(items) + [-1], [*items, size], 0, True)


def all_different(model: FlatModel, xs: Argument, free: Argument | None = None) -> Iterator[Row]:
    """Variables with large domains are left out."""
    takers: dict[int, list[Item]] = {}
    for x in array(xs):
        domain = domain_of(model, x)
        if domain is not None and domain.size() <= max(MOST_VALUES, len(array(xs))):
            for value in domain:
                takers.setdefault(value, []).append(takes(x, value))
    for value, items in sorted(takers.items()):
        if len(items) > 1 and (free is None or value not in ranges(free)):
            yield collect(AT_MOST_ONE, [1] * len(items), items, 1)


def permutation(model: FlatModel, successors: Argument, _: Argument) -> Iterator[Row]:
    return all_different(model, successors)


def expansion(result: Argument, weights: Sequence[int], items: Sequence[Item]) -> Iterator[Row]:
    if isinstance(result, Reference):
        yield collect(EXPANSION, [-1, *weights], [result, *items], 0, True)


def chosen_entry(
    model: FlatModel, index: Argument, first: int, entries: Sequence[Argument], result: Argument
) -> Iterator[Row]:
    weights, items = [], []
    for place in values_within(model, index, first, first + len(entries) - 1):
        entry = entries[place - first]
        weight = entry if type(entry) is int else constant(model, entry)
        if weight is None:
            return
        weights.append(weight)
        items.append(takes(index, place))
    yield from expansion(result, weights, items)


def element(model: FlatModel, index: Argument, xs: Argument, result: Argument) -> Iterator[Row]:
    return chosen_entry(model, index, 1, array(xs), result)


def element_2d(model: FlatModel, *arguments: Argument) -> Iterator[Row]:
    """Only where one of the two indices is constant."""
    row, rows, column, columns, cells, result = arguments
    width = ranges(columns).size()
    if not (array(cells) and len(array(cells)) == width * ranges(rows).size()):
        return
    top, left = ranges(rows).pairs[0][0], ranges(columns).pairs[0][0]
    if (i := constant(model, row)) is not None and i in ranges(rows):
        line = array(cells)[(i - top) * width : (i - top + 1) * width]
        yield from chosen_entry(model, column, left, line, result)
    elif (j := constant(model, column)) is not None and j in ranges(columns):
        yield from chosen_entry(model, row, top, array(cells)[j - left :: width], result)


def loops(_: FlatModel, successors: Argument, trees: Argument, first: Argument) -> Iterator[Row]:
    items = [takes(x, node) for node, x in enumerate(array(successors), integer(first))]
    return expansion(trees, [1] * len(items), items)
