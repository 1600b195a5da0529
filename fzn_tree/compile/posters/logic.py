"""Boolean relations, as clauses."""

from fzn_tree.compile.context import FALSE, Context


def disjunction(c: Context, lits: list[int], holds: int, fails: int) -> None:
    c.b.clause([holds ^ 1, *lits])
    if fails != FALSE:
        for lit in lits:
            c.b.imply(fails, lit ^ 1)


def conjunction(c: Context, lits: list[int], holds: int, fails: int) -> None:
    disjunction(c, [lit ^ 1 for lit in lits], fails, holds)


def clause(c: Context, positive: list[int], negative: list[int], holds: int, fails: int) -> None:
    disjunction(c, positive + [lit ^ 1 for lit in negative], holds, fails)


def either(c: Context, x: int, y: int, holds: int, fails: int) -> None:
    disjunction(c, [x, y], holds, fails)


def both(c: Context, x: int, y: int, holds: int, fails: int) -> None:
    disjunction(c, [x ^ 1, y ^ 1], fails, holds)


def implies(c: Context, x: int, y: int, holds: int, fails: int) -> None:
    disjunction(c, [x ^ 1, y], holds, fails)


def below(c: Context, x: int, y: int, holds: int, fails: int) -> None:
    both(c, x ^ 1, y, holds, fails)


def equal(c: Context, x: int, y: int, holds: int, fails: int) -> None:
    for condition, other in ((holds, y), (fails, y ^ 1)):
        c.b.clause([condition ^ 1, x ^ 1, other])
        c.b.clause([condition ^ 1, x, other ^ 1])


def unequal(c: Context, x: int, y: int, holds: int, fails: int) -> None:
    equal(c, x, y, fails, holds)


def parity(c: Context, lits: list[int], holds: int, fails: int) -> None:
    """An odd number of the literals are true."""
    odd = lits[0] if lits else FALSE
    for lit in lits[1:-1]:
        total = c.b.new_literal()
        unequal(c, odd, lit, total, total ^ 1)
        odd = total
    unequal(c, odd, lits[-1] if len(lits) > 1 else FALSE, holds, fails)
