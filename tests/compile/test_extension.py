"""The short encodings of tables, and what extensional constraints tell the linear relaxation."""

import itertools
import random

import pytest

from tests.harness.generator import single
from tests.harness.models import Model, check_both_ways, compile_text, pipeline_of


def dense_table(seed):
    rng = random.Random(seed)
    model = Model()
    xs = [model.new("int", range(rng.randint(2, 3))) for _ in range(rng.randint(2, 4))]
    rows = list(itertools.product(*(x.values for x in xs)))
    rows = rng.sample(rows, len(rows) - rng.randint(0, 3))
    model.add("fzntree_table", xs, [cell for row in rows for cell in row])
    for x in rng.sample(xs, rng.randint(0, len(xs))):
        model.add("int_ne", x, rng.choice(x.values))
    return model


def test_a_table_that_lacks_few_rows_stays_domain_consistent():
    for model in map(dense_table, range(300)):
        expected = check_both_ways(model)
        pipeline = pipeline_of(model.text())
        assert pipeline.propagate() == bool(expected)
        for index, column in enumerate(zip(*expected, strict=True)):
            assert pipeline.domain(index) == sorted(set(column)), model.text()


def test_a_table_that_lacks_one_row_needs_no_literal_for_the_others():
    model = Model()
    xs = [model.new("int", range(4)) for _ in range(3)]
    rows = list(itertools.product(range(4), repeat=3))[1:]
    model.add("fzntree_table", xs, [cell for row in rows for cell in row])
    _, booleans = compile_text(model.text()).plan.searcher.sizes()
    assert booleans < 20


def matrix(seed):
    rng = random.Random(seed)
    model = Model()
    row, column, result = (model.new("int", range(rng.randint(0, 1), 3)) for _ in range(3))
    indices, cells = frozenset(range(3)), rng.choices(range(4), k=9)
    column = rng.choice((row, column, column))
    model.add("fzntree_element_2d", row, indices, column, indices, cells, result)
    return model


@pytest.mark.parametrize("name", ["table", "regular", "mdd", "element_2d"])
def test_every_solution_satisfies_the_splits(name):
    checked = 0
    for seed in range(250):
        model = matrix(seed) if name == "element_2d" else single(f"fzntree_{name}", seed)
        model.goal, model.hidden = None, set()
        pipeline = pipeline_of(model.text(), all_solutions=True)
        context = pipeline.problem.context
        for _ in itertools.islice(pipeline.solutions(), 30):
            for whole, parts, is_exact in context.splits:
                total, least = (sum(context.b.truth(x) > 0 for x in xs) for xs in (parts, [whole]))
                assert total == least if is_exact else total >= least, model.text()
                checked += 1
    assert checked > 50


def root_objective(text):
    pipeline = pipeline_of(text)
    assert pipeline.propagate() and pipeline.bound() == 0
    relaxation = pipeline.problem.setup.relaxation.built()
    pipeline.driver.restart([relaxation])
    list(pipeline.driver.dive(1))
    return relaxation.root_objective


@pytest.mark.parametrize("test", ["int_eq_reif(y, 1, b)", "set_in_reif(y, {0, 1}, b)"])
def test_the_relaxation_sees_two_tests_with_one_result(test):
    """Both variables are 1, or neither is, and just one of them is free there."""
    text = f"""var 1..3: x; var 1..3: y; var bool: b; var 0..9: p; var 0..9: q; var 0..99: cost;
    constraint int_eq_reif(x, 1, b); constraint {test};
    constraint array_int_element(x, [0, 5, 6], p); constraint array_int_element(y, [7, 0, 1], q);
    constraint int_lin_eq([1, 1, -1], [p, q, cost], 0); solve minimize cost;"""
    assert root_objective(text) == pytest.approx(5)


def test_the_relaxation_sees_the_costs_in_a_matrix():
    """Two cells share their row. Alone, each could cost 0."""
    text = """var 1..2: row; var 1..2: a; var 1..2: b; var 0..9: x; var 0..9: y; var 0..99: cost;
    constraint fzntree_element_2d(row, 1..2, a, 1..2, [0, 1, 7, 8], x);
    constraint fzntree_element_2d(row, 1..2, b, 1..2, [6, 9, 0, 2], y);
    constraint int_lin_eq([1, 1, -1], [x, y, cost], 0); solve minimize cost;"""
    assert root_objective(text) == pytest.approx(6)
