"""List a model's rows. They are read on demand, so a run that needs none pays nothing.

Every solution satisfies every row. A constraint whose arguments do not fit its signature has no
rows: compiling it reports the error.
"""

from __future__ import annotations

from fzn_tree.errors import ConstraintError
from fzn_tree.model.rows.row import KINDS, Row
from fzn_tree.model.rows.table import READERS
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection, Iterable

    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.model.rows.row import Condition, Kind, Relation


def read_rows(
    model: FlatModel,
    kinds: Collection[Kind] = KINDS,
    conditional: bool = True,
    among: Iterable[int] | None = None,
) -> list[Row]:
    """The rows of some kinds, in the order of the constraints; `among` numbers those to read."""
    names = [name for name in model.names if is_source(name, kinds, conditional)]
    return [
        row
        for number in model.constraints_named(names, among)
        for row in rows_of(model, number)
        if row.kind in kinds and (conditional or row.condition is None)
    ]


def is_source(name: str, kinds: Collection[Kind], conditional: bool) -> bool:
    plain = plain_name(name) if conditional else name
    return plain in READERS and READERS[plain][0] in kinds


def plain_name(name: str) -> str:
    return name.removesuffix("_imp") if name.endswith("_imp") else name.removesuffix("_reif")


def rows_of(model: FlatModel, constraint: int) -> list[Row]:
    name, arguments = model.constraint(constraint)
    plain = plain_name(name)
    if plain not in READERS:
        return []
    _, arity, holds, fails = READERS[plain]
    cases: list[tuple[Relation, Condition | None]] = [(holds, None)]
    if len(arguments) == arity + 1:
        truth = arguments.pop()
        sides = [(holds, True), *([(fails, False)] if fails and not name.endswith("_imp") else [])]
        if isinstance(truth, Reference):
            cases = [(relation, (truth.number, side)) for relation, side in sides]
        else:
            cases = [(relation, None) for relation, side in sides if side is truth]
    elif len(arguments) != arity or name != plain:
        return []
    rows = []
    try:
        for relation, condition in cases:
            for row in relation(model, *arguments):
                row.condition, row.constraint = condition, constraint
                rows.append(row)
    except ConstraintError:
        return []
    return rows
