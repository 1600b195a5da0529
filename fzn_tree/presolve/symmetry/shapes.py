"""What a constraint says of its arguments, with every order that does not matter left out.

A *term* is (role, value, group). Terms of one role may change places. The values of one group are
only ever compared with each other for equality, so they may be renamed together. A *part* is a
list of terms that belong together, such as a task; parts may change places too.
"""

from __future__ import annotations

from fzn_tree.model.values import Ranges

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Hashable, Iterable
    from typing import Any

    Term = tuple[Hashable, Any, int]
    Shape = tuple[str, list[Term], list[list[Term]]]

NUMBER, NAMES, INDICES = range(3)  # groups; the first is of the values that count as they are
MOST_VALUES = 256  # that are renamed together

COMMUTATIVE = {
    *("int_plus", "int_times", "int_max", "int_min"),
    *("bool_eq", "bool_ne", "bool_not", "bool_xor", "bool_and", "bool_or"),
    *("set_eq", "set_ne", "set_union", "set_intersect", "set_symdiff"),
}
UNORDERED = {
    *("bool_clause", "array_bool_and", "array_bool_or", "array_bool_xor"),
    *("array_int_maximum", "array_int_minimum"),
}
TASK_ARRAYS = {"fzntree_cumulative": 3, "fzntree_disjunctive": 2, "fzntree_diffn": 4}
ELEMENTS = {
    "array_int_element": NAMES,
    "array_var_int_element": NAMES,
    "array_bool_element": NUMBER,
    "array_var_bool_element": NUMBER,
}


def alike(role: Hashable, values: Iterable[Any], group: int = NUMBER) -> list[Term]:
    return [(role, value, group) for value in values]


def in_place(arguments: list[Any], first: int = 0, is_ordered: bool = True) -> list[Term]:
    """The arguments from `first` on, each in a role of its own."""
    terms: list[Term] = []
    for place in range(first, len(arguments)):
        argument = arguments[place]
        if type(argument) is not list:
            terms.append((place, argument, NUMBER))
        elif is_ordered:
            terms += [((place, index), value, NUMBER) for index, value in enumerate(argument)]
        else:
            terms += alike(place, argument)
    return terms


def columns(arrays: list[Any], *groups: int) -> list[list[Term]]:
    """One part for each index of the arrays. The first arrays are in the given groups."""
    groups += (NUMBER,) * (len(arrays) - len(groups))
    return [
        list(zip(range(len(row)), row, groups, strict=True)) for row in zip(*arrays, strict=True)
    ]


def is_small_set(value: object) -> bool:
    return isinstance(value, Ranges) and value.size() <= MOST_VALUES


def shape_of(name: str, arguments: list[Any]) -> Shape:
    """The constraint must be one that compiles."""
    plain = name.removesuffix("_reif").removesuffix("_imp")
    if plain in ("int_eq", "int_ne"):
        return name, alike(0, arguments[:2], NAMES) + in_place(arguments, 2), []
    if plain.startswith(("int_lin_", "bool_lin_")):
        return linear_shape(name, plain, arguments)
    if plain in COMMUTATIVE:
        return name, alike(0, arguments[:2]) + in_place(arguments, 2), []
    if plain in UNORDERED:
        return name, in_place(arguments, is_ordered=False), []
    if plain == "set_in" and is_small_set(arguments[1]):
        compared = alike(0, arguments[:1], NAMES) + alike(1, arguments[1], NAMES)
        return f"{name} listed", compared + in_place(arguments, 2), []
    if name in ELEMENTS and len(arguments[1]) <= MOST_VALUES:
        index, array, result = arguments
        entries = columns([range(1, len(array) + 1), array], INDICES, ELEMENTS[name])
        return f"{name} listed", [(0, index, INDICES), (2, result, ELEMENTS[name])], entries
    if name in TASK_ARRAYS:
        count = TASK_ARRAYS[name]
        return name, in_place(arguments, count), columns(arguments[:count])
    return counting_shape(name, arguments) or (name, in_place(arguments), [])


def linear_shape(name: str, plain: str, arguments: list[Any]) -> Shape:
    """An equation is the same as its negation."""
    weights, values, total = arguments[:3]
    if plain not in ("int_lin_eq", "int_lin_ne"):
        return name, weighted(weights, values) + in_place(arguments, 2), []
    if total == 0 and sorted(weights) == [-1, 1]:
        return shape_of(name.replace("_lin", ""), [*values, *arguments[3:]])
    negated = [-weight for weight in weights]
    own, opposite = (total, sorted(weights)), (-total, sorted(negated))
    if own == opposite:
        sides = [weighted(weights, values), weighted(negated, values)]
        return f"{name} balanced", in_place(arguments, 3), sides
    if own < opposite:
        weights, total = negated, -total
    return name, [*weighted(weights, values), (2, total, NUMBER), *in_place(arguments, 3)], []


def weighted(weights: list[int], values: list[Any], group: int = NUMBER) -> list[Term]:
    return [(("times", w), value, group) for w, value in zip(weights, values, strict=True)]


def counting_shape(name: str, arguments: list[Any]) -> Shape | None:
    if name == "fzntree_all_different":
        return name, alike(0, arguments[0], NAMES), []
    if name == "fzntree_all_different_except" and is_small_set(arguments[1]):
        return f"{name} listed", alike(0, arguments[0], NAMES) + alike(1, arguments[1], NAMES), []
    if name == "fzntree_count":
        compared = alike(0, arguments[0], NAMES) + alike(1, arguments[1:2], NAMES)
        return name, compared + in_place(arguments, 2), []
    if name in ("fzntree_global_cardinality", "fzntree_global_cardinality_low_up"):
        return name, alike(0, arguments[0], NAMES), columns(arguments[1:], NAMES)
    if name == "fzntree_bin_packing":
        loads, first, bins, weights = arguments
        places = columns([range(first, first + len(loads)), loads], NAMES)
        return name, weighted(weights, bins, NAMES), places
    return None
