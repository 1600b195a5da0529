"""The positions that `draw_at` gives to the nodes.

MiniZinc can pass them on only as a constraint, `fzntree_positions(x, y, first)`. They constrain
nothing, so the reader makes an annotation of them, and only `--draw` looks at it.
"""

from __future__ import annotations

from fzn_tree.errors import InputError
from fzn_tree.model.values import Call

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.flat_model import FlatModel

NAME = "fzntree_positions"
INFINITY = float("inf")


def set_aside(model: FlatModel) -> None:
    numbers = model.constraints_named([NAME])
    for number in numbers:
        arguments: list[object] = list(model.constraint(number)[1])
        if points_of(arguments) is None:
            wanted = "two arrays of finite numbers, of one length, and the first node's number"
            raise InputError(f"{model.constraint_place(number)}: {NAME} takes {wanted}")
        model.annotations.append(Call(NAME, arguments))
    model.remove_constraints(numbers)


def points_of(arguments: list[object]) -> dict[int, tuple[float, float]] | None:
    """By node. None if the arguments are not as specified."""
    match arguments:
        case [list(xs), list(ys), first] if type(first) is int and len(xs) == len(ys):
            if all(type(value) in (int, float) and abs(value) < INFINITY for value in xs + ys):
                return dict(enumerate(zip(xs, ys, strict=True), first))
    return None


def positions_of(model: FlatModel, graphs: list[range]) -> tuple[range, list[tuple[float, float]]]:
    """The numbers that have a position, if any do, and those positions. Every node needs one."""
    given: dict[int, tuple[float, float]] = {}
    for call in model.annotations:
        if isinstance(call, Call) and call.name == NAME:
            for node, point in (points_of(call.arguments) or {}).items():
                if given.setdefault(node, point) != point:
                    raise InputError(f"--draw: draw_at gives two positions for node {node}")
    if not given:
        return range(0), []
    numbers = range(min(given), max(given) + 1)
    for nodes in (*graphs, numbers):
        if (missing := next((node for node in nodes if node not in given), None)) is not None:
            raise InputError(f"--draw: draw_at gives no position for node {missing}")
    return numbers, [given[node] for node in numbers]
