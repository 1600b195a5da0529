import pytest

from benchmarks.conflicts import pigeons
from fzn_tree.errors import ExplanationError
from fzn_tree.flatzinc.reader import read
from fzn_tree.propagators.maximum import Maximum
from fzn_tree.search.driver import Driver
from fzn_tree.solve.pipeline import Pipeline
from tests.harness.models import compile_text, make_options, pipeline_of

TREE = """var 1..3: a :: output_var; var 1..3: b :: output_var; var 1..3: c :: output_var; var 1..3: n;
constraint fzntree_partition([a, b, c], n, 1); solve satisfy;"""


def test_the_checker_notices_a_reason_that_lacks_an_atom():
    problem = compile_text(TREE, all_solutions=True, check_explanations=True)
    checker = problem.checker
    checker.log = []
    assert sum(Driver(problem.plan, problem.options, problem.strategies).events()) == 16
    assert checker.checked == len(checker.log) > 10
    fresh = compile_text(TREE, all_solutions=True, check_explanations=True)
    two_cycle = [(fresh.builder.eq(0, 2), 0), (fresh.builder.eq(1, 1), 0)]
    assert any(sorted(nogood) == sorted(two_cycle) for nogood in checker.log)
    fresh.checker.verify("TreeProps", two_cycle)
    for atom in two_cycle:
        with pytest.raises(ExplanationError, match="TreeProps claimed"):
            fresh.checker.verify("TreeProps", [atom])


def test_the_checker_covers_inferences_at_the_root():
    text = "var 1..9: x; var 1..9: y; constraint int_lin_le([2, 3], [x, y], 11); solve satisfy;"
    pipeline = pipeline_of(text, check_explanations=True)
    checker, b = pipeline.problem.checker, pipeline.problem.builder
    checker.log = []
    assert pipeline.propagate()
    assert sorted(checker.log) == sorted([[(~b.var(0), 5)], [(~b.var(1), 4)]])


def test_the_checker_notices_a_root_inference_that_does_not_follow():
    pipeline = pipeline_of("var 1..9: x; var 1..9: y; solve satisfy;", check_explanations=True)
    b = pipeline.problem.builder
    b.engine.post(Maximum(b.var(0), [b.var(1)]))  # the model does not say that x = y
    pipeline.driver.searcher.require(~b.var(1), 4)
    with pytest.raises(ExplanationError, match="Maximum claimed"):
        pipeline.propagate()


def test_a_check_that_gives_up_is_counted_and_reported():
    said = []
    options = make_options(check_explanations=True)
    pipeline = Pipeline(read(pigeons(9).encode(), "model.fzn"), options, said.append)
    for _ in range(2):
        pipeline.problem.checker.verify("Pigeons", [])
    assert pipeline.statistics()["abandonedChecks"] == 2
    assert len(said) == 1
    assert "Pigeons was neither confirmed nor refuted" in said[0]
