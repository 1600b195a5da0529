"""Boolean relations, as clauses."""

from fzn_tree.compile.context import Context
from fzn_tree.engine.terms import FALSE, Literal, negation


def disjunction(c: Context, lits: list[Literal], holds: Literal, fails: Literal) -> None:
    c.b.clause([negation(holds), *lits])
    if fails != FALSE:
        for lit in lits:
            c.b.imply(fails, negation(lit))


def conjunction(c: Context, lits: list[Literal], holds: Literal, fails: Literal) -> None:
    disjunction(c, [negation(lit) for lit in lits], fails, holds)


def clause(
    c: Context, positive: list[Literal], negative: list[Literal], holds: Literal, fails: Literal
) -> None:
    disjunction(c, positive + [negation(lit) for lit in negative], holds, fails)


def either(c: Context, x: Literal, y: Literal, holds: Literal, fails: Literal) -> None:
    disjunction(c, [x, y], holds, fails)


def both(c: Context, x: Literal, y: Literal, holds: Literal, fails: Literal) -> None:
    disjunction(c, [negation(x), negation(y)], fails, holds)


def implies(c: Context, x: Literal, y: Literal, holds: Literal, fails: Literal) -> None:
    disjunction(c, [negation(x), y], holds, fails)


def below(c: Context, x: Literal, y: Literal, holds: Literal, fails: Literal) -> None:
    both(c, negation(x), y, holds, fails)


def equal(c: Context, x: Literal, y: Literal, holds: Literal, fails: Literal) -> None:
    for condition, other in ((holds, y), (fails, negation(y))):
        c.b.clause([negation(condition), negation(x), other])
        c.b.clause([negation(condition), x, negation(other)])


def unequal(c: Context, x: Literal, y: Literal, holds: Literal, fails: Literal) -> None:
    equal(c, x, y, fails, holds)


def parity(c: Context, lits: list[Literal], holds: Literal, fails: Literal) -> None:
    """An odd number of the literals are true."""
    odd = lits[0] if lits else FALSE
    for lit in lits[1:-1]:
        total = c.b.new_literal()
        unequal(c, odd, lit, total, negation(total))
        odd = total
    unequal(c, odd, lits[-1] if len(lits) > 1 else FALSE, holds, fails)
