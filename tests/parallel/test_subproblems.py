"""However the search is split, and whenever workers are lost, the answers are those of one process."""

import itertools
from collections import Counter

import pytest

from fzn_tree.compile.views.handles import Handle
from fzn_tree.errors import InputError
from fzn_tree.model.subproblem import Subproblem, opposite
from fzn_tree.parallel.messages import Assign, Standing
from fzn_tree.parallel.work_queue import WorkQueue, roamers
from tests.commands import fzn_tree, pigeons, solutions, statistics
from tests.differential.families import generate
from tests.harness.generator import mixed
from tests.harness.models import check, pipeline_of, value_in
from tests.parallel.lockstep import Lockstep


def test_split_searches_of_small_models_agree_with_brute_force():
    tally = Counter()

    def solve(model, **settings):
        team = Lockstep(model.text(), settings["seed"], tally, all_solutions=True, **settings)
        return [tuple(value_in(s, var) for var in model.variables) for s in team.run()]

    for seed in range(200):
        model = mixed(seed)
        try:
            bar = pipeline_of(model.text(), all_solutions=True).bar_to_workers()
        except InputError:
            continue
        if not bar:
            check(model, solve=solve, seed=seed, free_search=seed % 3 == 0)
    assert min(tally["splits"], tally["closedSubproblems"], tally["rerunSubproblems"]) > 20


@pytest.mark.parametrize(
    "family", ["circuit", "edge_tree", "interchangeable", "districts", "penalties"]
)
def test_split_proofs_give_the_optimum_and_no_bound_passes_it(family):
    """These split on edges and on values, and under broken symmetries."""
    tally = Counter()
    for seed in range(6):
        model = generate(family, seed)
        text = model.flatzinc(model.variables)
        alone = pipeline_of(text, free_search=True)
        list(alone.solutions())
        team = Lockstep(
            text, seed, tally, free_search=True, presolve=True, local_search=seed % 2 == 0
        )
        team.run()
        assert team.pipeline.objective() == alone.objective()
        if alone.objective() is not None:
            assert max(model.sign * (bound - alone.objective()) for bound in team.bounds) <= 0
    assert tally["splits"]


def test_a_condition_means_the_same_to_the_engine_as_to_the_model():
    text = """var -3..3: x; var -5..7: y; var {1, 4, 9}: z; var bool: b; var 1..2000: wide;
        constraint int_lin_eq([2, 1], [x, y], 1); constraint int_le_reif(x, 0, b); solve satisfy;"""
    tests = {"=": int.__eq__, "!=": int.__ne__, "<=": int.__le__, ">=": int.__ge__}
    points = [(x, 1 - 2 * x, z, int(x <= 0), 5) for x in range(-3, 4) for z in (1, 4, 9)]
    for variable, relation, value in itertools.product(range(5), tests, (-1, 0, 1, 4, 5)):
        problem = pipeline_of(text).problem
        conditions, searcher = problem.conditions(), problem.plan.searcher
        lit = conditions.literal((variable, relation, value))
        other, again, number = problem.conditions().of_atom(lit, 0) or (variable, relation, value)
        for point in points:
            for atom in conditions.of_values(list(point)):
                searcher.step(*atom)
            assert [problem.builder.lb(Handle(k)) for k in range(5)] == list(point)
            expected = tests[relation](point[variable], value)
            assert (
                (problem.builder.truth(lit) > 0) == expected == tests[again](point[other], number)
            )
            searcher.backtrack(0)


def test_opposites():
    assert opposite((3, ">=", 5)) == (3, "<=", 4)
    for condition in [(3, "<=", 4), (1, "has", 2), (0, "none", ((1, 2), (2, 1)))]:
        assert opposite(opposite(condition)) == condition != opposite(condition)


def test_the_bound_is_the_least_of_the_open_subproblems_and_a_lost_one_runs_again():
    queue = WorkQueue()
    [(worker, order)] = queue.hand_out([0, 1, 2], 2, now=0)
    assert (worker, type(order)) == (0, Assign)
    left, right = (Subproblem([((0, relation, 1), False)], 5) for relation in ("=", "!="))
    queue.update(0, Standing(left, right), now=1)
    assert [worker for worker, _ in queue.hand_out([0, 1, 2], 2, now=1)] == [2]
    queue.update(0, Standing(Subproblem(left.path, 9)), now=2)
    assert queue.bound() == 5
    queue.release(2)
    queue.update(0, Standing(None), now=3)
    assert (queue.open(), queue.bound()) == ([right], 5)
    assert [roamers(count) for count in (1, 2, 3, 8, 256)] == [0, 0, 1, 2, 33]


def test_forked_workers_list_each_solution_once():
    text = pigeons(8).replace("var 0..0: spare", "var 1..1: spare")
    output = fzn_tree("-a", "-p", 3, "-s", text=text).stdout
    found = solutions(output)
    assert len(found) == len(set(found)) == 40320
    assert "==========" in output.splitlines()
    assert int(statistics(output)["splits"]) >= 2
