"""Element constraints. The index's equality literals select the entries."""

from fzn_tree.compile.context import Context
from fzn_tree.errors import ConstraintError
from fzn_tree.model.values import Ranges
from fzn_tree.propagators.element import Element

# Up to this many (entry, value) pairs, clauses also carry holes between entries and result.
MOST_VALUE_PAIRS = 1000

Entries = list[tuple[int, int]]  # (selector, entry); exactly one selector is true


def select(c: Context, index: int, array: list[int]) -> Entries:
    c.b.limit(index, 1, len(array))
    if c.b.engine.infeasible:
        return []
    return [(lit, array[position - 1]) for position, lit in c.b.choices(index)]


def of_constants(c: Context, index: int, array: list[int], result: int) -> None:
    choose_constant(c, select(c, index, array), result)


def choose_constant(c: Context, entries: Entries, result: int) -> None:
    b = c.b
    supports: dict[int, list[int]] = {}
    for lit, value in entries:
        supports.setdefault(value, []).append(lit)
    b.encode_as(result, sorted(supports))
    for value, lits in supports.items():
        taken = b.eq(result, value)
        b.clause([taken ^ 1, *lits])
        for lit in lits:
            b.imply(lit, taken)


def of_literals(c: Context, index: int, array: list[int], result: int) -> None:
    b = c.b
    entries = select(c, index, array)
    for lit, entry in entries:
        b.clause([lit ^ 1, entry ^ 1, result])
        b.clause([lit ^ 1, entry, result ^ 1])
    for sign in (0, 1):
        b.clause([result ^ sign ^ 1, *(lit for lit, e in entries if b.truth(e ^ sign) >= 0)])
        if all(b.truth(e ^ sign) <= 0 for _, e in entries):
            b.clause([result ^ sign ^ 1, *(e ^ sign for _, e in entries)])


def of_variables(c: Context, index: int, array: list[int], result: int) -> None:
    choose_variable(c, select(c, index, array), result)


def choose_variable(c: Context, entries: Entries, result: int) -> None:
    b = c.b
    if all(b.is_fixed(entry) for _, entry in entries):
        choose_constant(c, [(lit, b.lb(entry)) for lit, entry in entries], result)
        return
    post_bounds(c, entries, result)
    pairs = len(entries) * max(b.size(handle) for handle in [result, *(e for _, e in entries)])
    if c.strength != "bounds" and pairs <= MOST_VALUE_PAIRS * (
        100 if c.strength == "domain" else 1
    ):
        for lit, entry in entries:
            for source, target in ((entry, result), (result, entry)):
                for value, taken in b.choices(source):
                    b.clause([lit ^ 1, taken ^ 1, b.eq(target, value)])


def post_bounds(c: Context, entries: Entries, result: int) -> None:
    variables = [c.b.var(entry) for _, entry in entries]
    c.post(Element([lit for lit, _ in entries], variables, c.b.var(result)))


def two_dimensional(
    c: Context, row: int, rows: Ranges, column: int, columns: Ranges, array: list[int], result: int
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
    cells = [[b.conjunction([r, k]) for _, k in column_choices] for _, r in row_choices]
    for choices, lines in ((row_choices, cells), (column_choices, zip(*cells, strict=True))):
        for (_, lit), line in zip(choices, lines, strict=True):
            b.clause([lit ^ 1, *line])
    entries = [
        (lit, array[(i - first_row) * width + j - first_column])
        for (i, _), line in zip(row_choices, cells, strict=True)
        for (j, _), lit in zip(column_choices, line, strict=True)
    ]
    choose_variable(c, entries, result)
