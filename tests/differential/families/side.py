"""Odd constraints that no recognition expects. Each holds in the planted solution."""

from tests.differential.builder import planted_sum
from tests.differential.families.extension import post_cardinality, post_regular, post_table


def statement(b, x):
    if x.kind == "set":
        return b.member(b.random.choice(x.universe), x)
    return x if x.is_boolean else b.equal(x, b.random.choice([x.planted, *x.domain[:3]]))


def statements(b, count):
    """Booleans, each about a different decision."""
    return [statement(b, x) for x in b.random.sample(b.model.decisions, count)]


def bits(b, count):
    return [b.as_integer(x) for x in statements(b, count)]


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


def table(b):
    post_table(b, bits(b, 4), 0.6)


def automaton(b):
    post_regular(b, [[b.total([(1, x), (1, 1)]) for x in bits(b, 6)]], (1, 2))


def cardinality(b):
    post_cardinality(b, bits(b, 6), [1, 0])


def add_side_constraints(b):
    kinds = clause, parity, knapsack, conditional_row, disequality, congruence
    kinds += table, automaton, cardinality
    for add in b.random.choices(kinds, k=b.random.choice((0, 1, 2, 5))):
        add(b)
