import pytest

from fzn_tree.errors import ExplanationError
from fzn_tree.search.driver import Driver
from tests.harness.models import compile_text

TREE = """var 1..3: a :: output_var; var 1..3: b :: output_var; var 1..3: c :: output_var; var 1..3: n;
constraint fzntree_partition([a, b, c], n, 1); solve satisfy;"""


def test_the_checker_notices_a_reason_that_lacks_an_atom():
    problem = compile_text(TREE, all_solutions=True, check_explanations=True)
    checker = problem.checker
    checker.log = []
    assert sum(Driver(problem.plan, problem.options).events()) == 16
    assert checker.checked == len(checker.log) > 10
    fresh = compile_text(TREE, all_solutions=True, check_explanations=True)
    two_cycle = [(fresh.builder.eq(0, 2), 0), (fresh.builder.eq(1, 1), 0)]
    assert any(sorted(nogood) == sorted(two_cycle) for nogood in checker.log)
    fresh.checker.verify("TreeProps", two_cycle)
    for atom in two_cycle:
        with pytest.raises(ExplanationError, match="TreeProps claimed"):
            fresh.checker.verify("TreeProps", [atom])
