"""Element constraints. The index's equality literals select the entries."""

from __future__ import annotations

from fzn_tree.compile.context import Context
from fzn_tree.compile.views.handles import Handle
from fzn_tree.compile.views.tables import match_values, tabulate
from fzn_tree.engine.terms import Literal, negation
from fzn_tree.errors import ConstraintError
from fzn_tree.model.values import Ranges
from fzn_tree.propagators.element import Element

# Up to this many (entry, value) pairs, clauses also carry holes between entries and result.
MOST_VALUE_PAIRS = 1000

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeVar

    Entry = TypeVar("Entry")
    Entries = list[tuple[Literal, Entry]]  # (selector, entry); exactly one selector is true


def select(c: Context, index: Handle, array: list[Entry]) -> Entries[Entry]:
    c.b.limit(index, 1, len(array))
    if c.b.engine.infeasible:
        return []
    return [(lit, array[position - 1]) for position, lit in c.b.choices(index)]


def of_constants(c: Context, index: Handle, array: list[int], result: Handle) -> None:
    tabulate(c.b, select(c, index, array), result)


def of_literals(c: Context, index: Handle, array: list[Literal], result: Literal) -> None:
    b = c.b
    entries = select(c, index, array)
    for lit, entry in entries:
        b.clause([negation(lit), negation(entry), result])
        b.clause([negation(lit), entry, negation(result)])
    needs_entry(c, entries, result)
    needs_entry(c, [(lit, negation(entry)) for lit, entry in entries], negation(result))


def needs_entry(c: Context, entries: Entries[Literal], result: Literal) -> None:
    """A true result needs an entry that can be true."""
    b = c.b
    b.clause([negation(result), *(lit for lit, entry in entries if b.truth(entry) >= 0)])
    if all(b.truth(entry) <= 0 for _, entry in entries):
        b.clause([negation(result), *(entry for _, entry in entries)])


def of_variables(c: Context, index: Handle, array: list[Handle], result: Handle) -> None:
    choose_variable(c, select(c, index, array), result)


def choose_variable(c: Context, entries: Entries[Handle], result: Handle) -> None:
    b = c.b
    if all(b.is_fixed(entry) for _, entry in entries):
        tabulate(c.b, [(lit, b.lb(entry)) for lit, entry in entries], result)
        return
    post_bounds(c, entries, result)
    pairs = len(entries) * max(b.size(handle) for handle in [result, *(e for _, e in entries)])
    if c.strength != "bounds" and pairs <= MOST_VALUE_PAIRS * (
        100 if c.strength == "domain" else 1
    ):
        for lit, entry in entries:
            match_values(b, lit, entry, result)
            match_values(b, lit, result, entry)


def post_bounds(c: Context, entries: Entries[Handle], result: Handle) -> None:
    variables = [c.b.var(entry) for _, entry in entries]
    c.post(Element([lit for lit, _ in entries], variables, c.b.var(result)))


def two_dimensional(
    c: Context,
    row: Handle,
    rows: Ranges,
    column: Handle,
    columns: Ranges,
    array: list[Handle],
    result: Handle,
) -> None:
    b = c.b
    if (
        len(rows.pairs) != 1
        or len(columns.pairs) != 1
        or rows.size() * columns.size() != len(array)
    ):
        raise ConstraintError("its index sets must be ranges that cover the array")
    b.limit(row, *rows.pairs[0])
    b.limit(column, *columns.pairs[0])
    if b.engine.infeasible:
        return
    first_row, first_column, width = rows.pairs[0][0], columns.pairs[0][0], columns.size()
    row_choices, column_choices = b.choices(row), b.choices(column)
    is_constant = all(map(b.is_fixed, array))
    cells = [[b.conjunction([r, k]) for _, k in column_choices] for _, r in row_choices]
    for choices, lines in ((row_choices, cells), (column_choices, zip(*cells, strict=True))):
        for (_, lit), line in zip(choices, lines, strict=True):
            b.clause([negation(lit), *line])
            if is_constant:
                c.note_split(lit, list(line))
    entries = [
        (lit, array[(i - first_row) * width + j - first_column])
        for (i, _), line in zip(row_choices, cells, strict=True)
        for (j, _), lit in zip(column_choices, line, strict=True)
    ]
    choose_variable(c, entries, result)
    if is_constant and min(len(row_choices), len(column_choices)) > 1:
        by_value: dict[int, list[Literal]] = {}
        for lit, entry in entries:
            by_value.setdefault(b.lb(entry), []).append(lit)
        for value, lits in by_value.items():
            c.note_split(b.eq(result, value), lits)
