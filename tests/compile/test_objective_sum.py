import pytest

from tests.harness.models import compile_text
from tests.harness.strategies import decisions_of

PARTS = "var 0..5: a; var 0..50: b; var bool: p; var 0..1: q; constraint bool2int(p, q);"


def penalties(text):
    """By name, with a minus for the key that falls as the variable rises."""
    problem = compile_text(text)
    model, names = problem.model, {}
    for variable in reversed(range(model.variable_count())):
        for key in problem.builder.keys([variable]):
            names |= {
                key: model.variable_name(variable),
                key ^ 1: "-" + model.variable_name(variable),
            }
    weights, constant = decisions_of(problem).penalties()
    return {names.get(key, key): weight for key, weight in weights.items()}, constant


@pytest.mark.parametrize(
    ("goal", "expected"),
    [("minimize", ({"a": 2, "-b": 1, "-p": 3}, 1)), ("maximize", ({"-a": 2, "b": 1, "p": 3}, -4))],
)
def test_an_equation_gives_positive_weights_either_way(goal, expected):
    text = f"""{PARTS} var -99..99: cost;
        constraint int_lin_eq([2, -1, -3, -1], [a, b, q, cost], -4); solve {goal} cost;"""
    assert penalties(text) == expected


def test_sums_are_followed_through_views_and_other_sums():
    text = f"""{PARTS} var 0..99: inner; var 1..100: shifted; var 0..999: cost;
        constraint int_lin_le([1, 1, -1], [a, b, inner], -1);
        constraint int_lin_eq([1, -1], [shifted, inner], 1);
        constraint int_lin_le([3, 1, -1], [shifted, q, cost], 0); solve minimize cost;"""
    assert penalties(text) == ({"a": 3, "b": 3, "p": 1}, 6)


def test_a_conditional_sum_is_not_followed():
    text = f"""{PARTS} var 0..99: cost;
        constraint int_lin_le_imp([1, 1, -1], [a, b, cost], 0, p); solve minimize cost;"""
    assert penalties(text) == ({"cost": 1}, 0)


@pytest.mark.parametrize("call", ["fzntree_count([a, b, c], 2, size)", "set_card(s, size)"])
def test_a_count_is_a_sum_of_the_literals_that_it_made(call):
    text = f"""{PARTS} var 0..9999: c; var set of 1..3: s; var 0..3: size;
        constraint {call}; solve maximize size;"""
    weights, constant = penalties(text)
    assert (list(weights.values()), constant) == ([1, 1, 1], -3)
