"""Tables, as clauses that keep them domain consistent."""

from itertools import product
from math import prod

from cython import bint, cast, cfunc, void
from cython.cimports.fzn_tree.compile.views.builder import Builder, Handle
from cython.cimports.fzn_tree.engine.store import Lit, negation

from fzn_tree.compile.context import Context
from fzn_tree.errors import ConstraintError

MOST_TABULATED = 20_000


def table(c: Context, handles: list[Handle], cells: list[int]) -> None:
    width = len(handles)
    if not width or len(cells) % width:
        raise ConstraintError(f"its {len(cells)} cells do not fill rows of {width}")
    post_rows(c, handles, list(zip(*[cells[i::width] for i in range(width)], strict=True)))


@cfunc
def post_rows(c: object, handles: list, rows: list) -> void:
    b: Builder = c.b
    lits = []  # for each column, by value
    taken: dict
    for column in range(len(handles)):
        b.encode_as(handles[column], sorted({row[column] for row in rows}))
        if b.engine.infeasible:
            return
        taken = dict(b.choices(handles[column]))
        lits.append(taken)
        rows = [row for row in rows if row[column] in taken]
    rows = list(dict.fromkeys(rows))
    if len(handles) == 2:
        support_pairs(b, lits[0], lits[1], rows)
        support_pairs(b, lits[1], lits[0], [(y, x) for x, y in rows])
        return
    if forbid_the_rest(b, lits, rows):
        return
    selectors = name_rows(b, lits, rows)
    for column in range(len(handles)):
        taken = lits[column]
        values = [row[column] for row in rows]
        support(c, taken, values, selectors)
        for index in range(len(rows)):
            b.imply(selectors[index], taken[values[index]])


@cfunc
def name_rows(b: Builder, lits: list, rows: list) -> list:
    """A literal for each. A column whose values all differ names the rows already."""
    for column in range(len(lits)):
        if len({row[column] for row in rows}) == len(rows):
            return [lits[column][row[column]] for row in rows]
    return [b.store.new_literal() for _ in rows]


@cfunc
def support_pairs(b: Builder, one: dict, other: dict, rows: list) -> void:
    """A value that allows all of the other's needs no clause, and one that bars one a short one."""
    allowed = {value: set() for value in one}
    ys: set
    for x, y in rows:
        cast(set, allowed[x]).add(y)
    for x, ys in allowed.items():
        if len(ys) == len(other) - 1:
            [barred] = other.keys() - ys
            b.imply(one[x], negation(other[barred]))
        elif len(ys) < len(other):
            b.clause([negation(one[x]), *[other[y] for y in sorted(ys)]])


@cfunc
def forbid_the_rest(b: Builder, lits: list, rows: list) -> bint:
    """One clause for each missing row is as strong, if no two of them differ in just one place."""
    if prod(map(len, lits)) > 2 * len(rows):
        return False
    given = set(rows)
    missing = [row for row in product(*lits) if row not in given]
    for column in range(len(lits)):
        if len({row[:column] + row[column + 1 :] for row in missing}) < len(missing):
            return False
    for row in missing:
        b.clause([negation(lits[column][row[column]]) for column in range(len(lits))])
    return True


def support(
    c: Context, taken: dict[int, Lit], values: list[int], lits: list[Lit], is_exact: bint = True
) -> None:
    """Each value that is taken needs one of the literals that stand beside it in the lists.

    That is exact if each of them implies its value, and no two hold together.
    """
    b: Builder = c.b
    supports = {value: [] for value in taken}
    for index in range(len(values)):
        cast(list, supports[values[index]]).append(lits[index])
    for value, own in supports.items():
        b.clause([negation(taken[value]), *own])
        c.note_split(taken[value], own, is_exact)


def tabulate_sum(c: Context, weights: list[int], handles: list[Handle], total: int) -> None:
    """Add domain consistency to a short equation, if its solutions are few enough to list."""
    b = c.b
    terms = sorted((b.size(h), w, h) for w, h in zip(weights, handles, strict=True) if w)
    if len(terms) < 2 or prod(size for size, _, _ in terms[:-1]) > MOST_TABULATED:
        return
    _, last_weight, last = terms[-1]
    rows = []
    for values in product(*(b.values(handle) for _, _, handle in terms[:-1])):
        rest = total - sum(w * value for (_, w, _), value in zip(terms, values, strict=False))
        if rest % last_weight == 0 and b.lb(last) <= rest // last_weight <= b.ub(last):
            rows.append((*values, rest // last_weight))
    post_rows(c, [handle for _, _, handle in terms], rows)
