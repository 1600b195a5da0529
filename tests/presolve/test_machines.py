import itertools
import random

from fzn_tree.flatzinc.reader import read
from fzn_tree.presolve.machines import find_machines
from fzn_tree.solve.pipeline import COMPLETE
from tests.harness.models import Model, pipeline_of


def tasks(count, horizon, order):
    """A makespan. `order` gives the gaps of each pair, and may spoil its clause."""
    model = Model()
    starts = [model.new("int", range(horizon)) for _ in range(count)]
    for x, y in itertools.combinations(starts, 2):
        truths = [model.new("bool"), model.new("bool")]
        gap, other_gap, clause = order(truths)
        model.add("int_lin_le_reif", [1, -1], [x, y], -gap, truths[0])
        model.add("int_lin_le_reif", [-1, 1], [x, y], -other_gap, truths[1])
        model.add(*clause)
    end = model.new("int", range(horizon))
    model.add("array_int_maximum", end, starts)
    model.goal = ("minimize", end)
    return model


def random_tasks(seed):
    rng = random.Random(seed)

    def order(truths):
        usual = [("bool_clause", truths, []), ("array_bool_or", truths, True)]
        spoilt = [("bool_clause", truths[:1], truths[1:]), ("bool_clause", truths, truths[:1])]
        gaps = rng.choices((0, 1, 2, 3), (1, 20, 20, 4), k=2)
        return *gaps, rng.choice(8 * usual + spoilt)

    return tasks(4, 6, order)


def test_no_solution_overlaps_on_a_machine_and_the_optimum_stays():
    found = 0
    for seed in range(16):
        model = random_tasks(seed)
        machines, solutions = find_machines(read(model.text().encode(), "m")), model.brute_force()
        for machine, solution in itertools.product(machines, solutions):
            busy = [solution[x] + step for x, length in machine.items() for step in range(length)]
            assert len(busy) == len(set(busy)), model.text()
        pipeline = pipeline_of(model.text(), presolve=True, eager=True)
        list(pipeline.events())
        assert pipeline.objective() == min((solution[-1] for solution in solutions), default=None)
        found += bool(machines and solutions)
    assert found >= 5


def test_tasks_that_are_ordered_in_pairs_are_counted_and_not_permuted():
    rng = random.Random(0)  # unequal gaps leave no symmetry to break
    model = tasks(14, 99, lambda b: (3, rng.choice((3, 4)), ("bool_clause", b, [])))
    pipeline = pipeline_of(model.text(), presolve=True, linear_relaxation=False)
    for _ in pipeline.events():
        assert pipeline.driver.conflicts < 50_000
    assert (pipeline.status, pipeline.objective()) == (COMPLETE, 39)
