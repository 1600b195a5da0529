"""Odd constraints that no recognition expects. Each holds in the planted solution."""

from tests.differential.builder import planted_sum


def statements(b, count):
    """Booleans, each about a different decision."""
    return [
        x if x.is_boolean else b.equal(x, b.random.choice([x.planted, *x.domain[:3]]))
        for x in b.random.sample(b.model.decisions, count)
    ]


def weighted(b, count):
    variables = b.random.sample(b.model.decisions, count)
    return [(b.random.choice((-3, -2, -1, 1, 2, 5)), x) for x in variables]


def clause(b):
    first, second, third = statements(b, 3)
    b.clause([first] * first.planted + [second], [first] * (1 - first.planted) + [third])


def parity(b):
    bools = statements(b, 4)
    b.post("array_bool_xor", bools + [True] * (sum(x.planted for x in bools) % 2 == 0))


def knapsack(b):
    b.near_planted([(b.random.randint(1, 9), x) for x in statements(b, 6)], 4)


def conditional_row(b):
    b.near_planted(weighted(b, 4), 3, when=statements(b, 1)[0])


def disequality(b):
    terms = weighted(b, 3)
    b.post("int_lin_ne", *b.row(terms, planted_sum(terms) + b.random.choice((-1, 1))))


def congruence(b):
    rest = b.remainder(b.total(weighted(b, 3)), 3)
    b.linear("eq", [(1, rest)], rest.planted)


def add_side_constraints(b):
    kinds = clause, parity, knapsack, conditional_row, disequality, congruence
    for add in b.random.choices(kinds, k=b.random.choice((0, 1, 2, 5))):
        add(b)
