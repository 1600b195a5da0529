"""The bounds that each nonlinear constraint puts on its integers."""

from __future__ import annotations

from math import inf

from fzn_tree.model.shapes import array, integer, integers
from fzn_tree.presolve.intervals import times

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from fzn_tree.model.values import Argument
    from fzn_tree.presolve.intervals import Intervals

LARGEST_EXPONENT = 64


def size(known: Intervals, x: Argument) -> float:
    """The largest absolute value."""
    low, high = known.of(x)
    return max(-low, high)


def no_larger(known: Intervals, x: Argument, largest: float) -> None:
    known.narrow(x, -largest, largest)


def one_of(known: Intervals, result: Argument, xs: Sequence[Argument]) -> None:
    if spans := [known.of(x) for x in xs]:
        known.narrow(result, min(low for low, _ in spans), max(high for _, high in spans))


def all_index(known: Intervals, xs: Argument, count: int, first: Argument) -> None:
    for x in array(xs):
        known.narrow(x, integer(first), integer(first) + count - 1)


def product(known: Intervals, x: Argument, y: Argument, result: Argument) -> None:
    corners = [times(a, b) for a in known.of(x) for b in known.of(y)]
    known.narrow(result, 0 if x == y else min(corners), max(corners))
    low, high = known.of(result)
    if low > 0 or high < 0 or x == y:
        no_larger(known, x, size(known, result))
        no_larger(known, y, size(known, result))


def absolute(known: Intervals, x: Argument, result: Argument) -> None:
    known.narrow(result, 0, size(known, x))
    no_larger(known, x, size(known, result))


def quotient(known: Intervals, x: Argument, _: Argument, result: Argument) -> None:
    no_larger(known, result, size(known, x))


def remainder(known: Intervals, x: Argument, y: Argument, result: Argument) -> None:
    no_larger(known, result, min(size(known, x), size(known, y)))


def power(known: Intervals, base: Argument, exponent: Argument, result: Argument) -> None:
    largest, highest = max(size(known, base), 1), max(known.of(exponent)[1], 0)
    if largest < inf and (highest < LARGEST_EXPONENT or largest == 1):
        no_larger(known, result, int(largest) ** int(min(highest, LARGEST_EXPONENT)))


def extreme(known: Intervals, result: Argument, xs: Argument) -> None:
    one_of(known, result, array(xs))


def either(known: Intervals, x: Argument, y: Argument, result: Argument) -> None:
    one_of(known, result, [x, y])


def element(known: Intervals, index: Argument, xs: Argument, result: Argument) -> None:
    known.narrow(index, 1, len(array(xs)))
    one_of(known, result, array(xs))


def element_2d(known: Intervals, *arguments: Argument) -> None:
    row, rows, column, columns, cells, result = arguments
    within(known, row, rows)
    within(known, column, columns)
    one_of(known, result, array(cells))


def within(known: Intervals, x: Argument, other: Argument) -> None:
    """`other` is a set that holds x, or a float that equals it."""
    known.narrow(x, *known.of(other))


def rounded(known: Intervals, real: Argument, result: Argument) -> None:
    within(known, result, real)


def count(known: Intervals, xs: Argument, _: Argument, total: Argument) -> None:
    known.narrow(total, 0, len(array(xs)))


def circuit(known: Intervals, successors: Argument, first: Argument) -> None:
    all_index(known, successors, len(array(successors)), first)


def partition(known: Intervals, successors: Argument, trees: Argument, first: Argument) -> None:
    circuit(known, successors, first)
    known.narrow(trees, 0, len(array(successors)))


def named_nodes(known: Intervals, *arguments: Argument) -> None:
    _, _, nodes, _, first, *named = arguments
    for node in named:
        known.narrow(node, integer(first), integer(first) + len(array(nodes)) - 1)


def inverse(known: Intervals, *arguments: Argument) -> None:
    one, one_first, other, other_first = arguments
    all_index(known, one, len(array(other)), other_first)
    all_index(known, other, len(array(one)), one_first)


def bin_packing(known: Intervals, *arguments: Argument) -> None:
    loads, first, bins, _ = arguments
    all_index(known, bins, len(array(loads)), first)


def table(known: Intervals, xs: Argument, cells: Argument) -> None:
    values = integers(cells)
    for column, x in enumerate(array(xs)):
        entries = values[column :: len(array(xs))]
        known.narrow(x, min(entries, default=1), max(entries, default=0))


def regular(known: Intervals, *arguments: Argument) -> None:
    word, _, symbols, *_rest = arguments
    all_index(known, word, integer(symbols), 1)


def mdd(known: Intervals, *arguments: Argument) -> None:
    word, _, _, labels, _ = arguments
    for x in array(word):
        one_of(known, x, array(labels))


ELEMENTS = [f"array_{kind}_element" for kind in ("int", "bool", "float", "set")]
ELEMENTS += [
    name.replace("_", "_var_", 1) + end for name in ELEMENTS for end in ("", "_nonshifted")
]
# name: its arity, and its rule
RULES: dict[str, tuple[int, Callable[..., None]]] = {
    "int_times": (3, product),
    "int_abs": (2, absolute),
    "int_div": (3, quotient),
    "int_mod": (3, remainder),
    **dict.fromkeys(["int_pow", "int_pow_fixed"], (3, power)),
    **dict.fromkeys(["int_max", "int_min"], (3, either)),
    **dict.fromkeys(["array_int_maximum", "array_int_minimum"], (2, extreme)),
    **dict.fromkeys(ELEMENTS, (3, element)),
    **dict.fromkeys(["set_in", "int2float"], (2, within)),
    **dict.fromkeys(["float_ceil", "float_floor", "float_round"], (2, rounded)),
    **dict.fromkeys(["fzntree_circuit", "fzntree_subcircuit"], (2, circuit)),
    **dict.fromkeys(["fzntree_partition", "fzntree_path_partition"], (3, partition)),
    **dict.fromkeys(["fzntree_reachable", "fzntree_dreachable"], (6, named_nodes)),
    **dict.fromkeys(["fzntree_tree", "fzntree_dtree"], (6, named_nodes)),
    **dict.fromkeys(["fzntree_path", "fzntree_dpath"], (7, named_nodes)),
    "fzntree_element_2d": (6, element_2d),
    "fzntree_count": (3, count),
    "fzntree_inverse": (4, inverse),
    "fzntree_bin_packing": (4, bin_packing),
    "fzntree_table": (2, table),
    "fzntree_regular": (6, regular),
    "fzntree_mdd": (5, mdd),
}
