"""What holds under a decision must never be taken for a fact."""

import pytest

from fzn_tree.search.exchange import Exchange
from tests.harness.models import pipeline_of
from tests.harness.strategies import entries_of

# The cost bounds the sum only while `premium` holds, as it does in the first solution.
CONDITIONAL_SUM = """var bool: premium; var 0..99: cost;
var 1..5: a; var 1..5: b; var 1..5: c; var 1..5: d; var 1..5: e;
constraint int_lin_le_imp([1, 1, 1, 1, 1, -1], [a, b, c, d, e, cost], 0, premium);
solve :: warm_start([premium], [true]) minimize cost;"""


def at_first_solution():
    pipeline = pipeline_of(CONDITIONAL_SUM, eager=True, linear_relaxation=False)
    assert next(pipeline.solutions()).values[0] == 1
    return pipeline.driver


@pytest.mark.parametrize("worker", [0, 1])
def test_cores_do_not_take_a_conditional_sum_for_a_fact(worker):
    """Odd workers set cores up first, straight after a solution."""
    pipeline = pipeline_of(CONDITIONAL_SUM, eager=True, linear_relaxation=False)
    pipeline.driver.become_worker(worker)
    found = [solution.values[:2].tolist() for solution in pipeline.solutions()]
    assert (found[0], found[-1]) == ([1, 5], [0, 0])


@pytest.mark.parametrize("name", ["cores", "neighbourhoods"])
def test_a_strategy_that_reads_the_engine_refuses_to_start_away_from_the_root(name):
    entry = entries_of(at_first_solution())[name]
    with pytest.raises(AssertionError, match="away from the root"):
        entry.start()


def test_no_bound_or_clause_is_added_away_from_the_root():
    driver = at_first_solution()
    atom = (~driver.objective, 1)
    with pytest.raises(AssertionError, match="away from the root"):
        driver.searcher.require(*atom)
    with pytest.raises(AssertionError, match="away from the root"):
        Exchange(driver.engine).add(b"")


def test_a_restart_under_enumeration_does_not_count_as_the_root():
    text = "var 1..3: x :: output_var; var 1..3: y :: output_var; solve satisfy;"
    pipeline = pipeline_of(text, all_solutions=True)
    solutions = pipeline.solutions()
    assert next(solutions).data != next(solutions).data
    pipeline.driver.searcher.restart()
    with pytest.raises(AssertionError, match="away from the root"):
        pipeline.domain(0)
