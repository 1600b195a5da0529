"""Set variables, as one literal for each element that a set may hold."""

from collections.abc import Callable

from fzn_tree.compile.context import Context
from fzn_tree.compile.posters import logic
from fzn_tree.compile.posters.elements import select
from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import FALSE, TRUE, Literal, negation, negation_if
from fzn_tree.errors import ConstraintError
from fzn_tree.model.values import MAX_ELEMENTS, Ranges

Set = Ranges | int  # a constant or a variable


def members(c: Context, value: Set) -> dict[int, Literal]:
    """element: literal, in ascending order."""
    if isinstance(value, Ranges):
        if value.size() > MAX_ELEMENTS:
            raise ConstraintError(f"a set here may hold at most {MAX_ELEMENTS} elements")
        return dict.fromkeys(value, TRUE)
    if value not in c.set_members:
        model = c.b.model
        universe = model.variable_domain(value)
        if universe is None or universe.size() > MAX_ELEMENTS:
            cause = f"the set variable '{model.variable_name(value)}' needs a declared universe"
            raise model.error(
                model.variable_offset(value), f"{cause} of at most {MAX_ELEMENTS} elements"
            )
        c.set_members[value] = {element: c.b.new_literal() for element in universe}
    return c.set_members[value]


def declare_all(c: Context) -> None:
    for variable in c.b.model.variables_of_type("set of int"):
        members(c, variable)


def aligned(c: Context, *sets: Set) -> list[tuple[Literal, ...]]:
    """For each element that any of the sets may hold, ascending, its literal in each."""
    tables = [members(c, value) for value in sets]
    return [
        tuple(t.get(element, FALSE) for t in tables) for element in sorted(set().union(*tables))
    ]


def contains(c: Context, x: Handle, variable: int, holds: Literal, fails: Literal) -> None:
    b = c.b
    elements = members(c, variable)
    if b.is_fixed(x):
        logic.disjunction(c, [elements.get(b.lb(x), FALSE)], holds, fails)
        return
    cases = [(b.eq(x, element), lit) for element, lit in elements.items()]
    b.clause([negation(holds), *(taken for taken, _ in cases)])
    for taken, lit in cases:
        b.clause([negation(holds), negation(taken), lit])
        b.clause([negation(fails), negation(taken), negation(lit)])


def cardinality(c: Context, value: Set, count: Handle) -> None:
    if isinstance(value, Ranges):
        c.b.require(c.b.eq(count, value.size()))
        return
    handles = [c.b.of_literal(lit) for lit in members(c, value).values()]
    c.sums.equal([1] * len(handles) + [-1], [*handles, count], 0)


def pointwise(
    relation: Callable[[Context, Literal, Literal, Literal, Literal], None],
    negate_second: bool = False,
) -> Callable[[Context, Set, Set, Set], None]:
    def post(c: Context, x: Set, y: Set, result: Set) -> None:
        for one, other, lit in aligned(c, x, y, result):
            relation(c, one, negation_if(other, negate_second), lit, negation(lit))

    return post


union = pointwise(logic.either)
intersection = pointwise(logic.both)
difference = pointwise(logic.both, negate_second=True)
symmetric_difference = pointwise(logic.unequal)


def implications(
    c: Context, pairs: list[tuple[Literal, ...]], holds: Literal, fails: Literal
) -> None:
    for one, other in pairs:
        c.b.clause([negation(holds), negation(one), other])
    if fails != FALSE:
        c.b.clause(
            [negation(fails), *(c.b.conjunction([one, negation(other)]) for one, other in pairs)]
        )


def subset(c: Context, x: Set, y: Set, holds: Literal, fails: Literal) -> None:
    if isinstance(y, Ranges):
        pairs = [(lit, TRUE if e in y else FALSE) for e, lit in members(c, x).items()]
        implications(c, list(pairs), holds, fails)
    else:
        implications(c, aligned(c, x, y), holds, fails)


def superset(c: Context, x: Set, y: Set, holds: Literal, fails: Literal) -> None:
    subset(c, y, x, holds, fails)


def equal(c: Context, x: Set, y: Set, holds: Literal, fails: Literal) -> None:
    pairs = aligned(c, x, y)
    implications(c, pairs + [pair[::-1] for pair in pairs], holds, fails)


def at_most(c: Context, x: Set, y: Set, holds: Literal, fails: Literal) -> None:
    """Sets compare as their sorted lists. The literals speak of the elements seen so far."""
    b = c.b
    ordered, x_has_more, y_has_more = TRUE, FALSE, FALSE
    for in_x, in_y in reversed(aligned(c, x, y)):
        now = b.new_literal()
        for x_has_it, y_has_it, outcome in (
            (True, True, ordered),
            (False, False, ordered),
            (True, False, y_has_more),
            (False, True, negation(x_has_more)),
        ):
            case = [negation_if(in_x, x_has_it), negation_if(in_y, y_has_it)]
            b.clause([*case, negation(now), outcome])
            b.clause([*case, now, negation(outcome)])
        ordered = now
        x_has_more = b.disjunction([x_has_more, in_x])
        y_has_more = b.disjunction([y_has_more, in_y])
    logic.disjunction(c, [ordered], holds, fails)


def below(c: Context, x: Set, y: Set, holds: Literal, fails: Literal) -> None:
    at_most(c, y, x, fails, holds)


def element(c: Context, index: Handle, array: list[Set], result: Set) -> None:
    entries = select(c, index, array)
    for lit, entry in entries:
        equal(c, entry, result, lit, FALSE)
    tables = [(lit, members(c, entry)) for lit, entry in entries]
    for value, inside in members(c, result).items():
        c.b.clause([negation(inside), *(lit for lit, table in tables if value in table)])
        c.b.clause([inside, *(lit for lit, table in tables if table.get(value) != TRUE)])
