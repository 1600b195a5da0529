"""Sums for the functions that have no rows. Those of an extreme bound it from one side only."""

from __future__ import annotations

from fzn_tree.model.rows.implied import domain_of
from fzn_tree.model.rows.row import LINEAR, collect
from fzn_tree.model.shapes import array
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.model.rows.row import Relation, Row
    from fzn_tree.model.values import Argument


def extreme(sign: int, result: Argument, items: Sequence[Argument]) -> Iterator[Row]:
    for item in items:
        yield collect(LINEAR, [sign, -sign], [item, result], 0)


def absolute(_: FlatModel, x: Argument, result: Argument) -> Iterator[Row]:
    for sign in (1, -1):
        yield collect(LINEAR, [sign, -1], [x, result], 0)


def switched(model: FlatModel, x: Argument, y: Argument, result: Argument) -> Iterator[Row]:
    """A product with a factor that is 0 or 1."""
    for switch, other in ((x, y), (y, x)):
        domain = domain_of(model, switch)
        if isinstance(switch, Reference) and domain is not None and domain.pairs == [(0, 1)]:
            for is_on in (False, True):
                row = collect(LINEAR, [int(is_on), -1], [other, result], 0, True)
                row.condition = switch.number, is_on
                yield row
            return


FUNCTIONS: dict[str, Relation] = {
    "int_abs": absolute,
    "int_max": lambda _, x, y, result: extreme(1, result, (x, y)),
    "int_min": lambda _, x, y, result: extreme(-1, result, (x, y)),
    "array_int_maximum": lambda _, result, xs: extreme(1, result, array(xs)),
    "array_int_minimum": lambda _, result, xs: extreme(-1, result, array(xs)),
    "int_times": switched,
}
