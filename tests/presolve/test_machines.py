import itertools
import random

import pytest

from fzn_tree.flatzinc.reader import read
from fzn_tree.model.canonical.canonical_model import CanonicalModel
from fzn_tree.presolve.machines import find_machines
from fzn_tree.solve.pipeline import COMPLETE, UNSATISFIABLE
from tests.harness.models import Model, pipeline_of


def machines_in(text):
    return find_machines(CanonicalModel(read(text.encode(), "m")))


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
        machines, solutions = machines_in(model.text()), model.brute_force()
        for machine, solution in itertools.product(machines, solutions):
            busy = [solution[x] + step for x, length in machine.items() for step in range(length)]
            assert len(busy) == len(set(busy)), model.text()
        pipeline = pipeline_of(model.text(), presolve=True, eager=True)
        list(pipeline.events())
        assert pipeline.objective() == min((solution[-1] for solution in solutions), default=None)
        are_added = "dominatedVariables" in pipeline.statistics()  # counted just after that
        found += bool(machines and solutions) and are_added
    assert found >= 5


def big_m(model, x, y, gap, switch, value):
    """switch = value -> x + gap <= y"""
    model.add("int_lin_le", [1, -1, 20 if value else -20], [x, y, switch], 20 * value - gap)


def reified(model, x, y, gap):
    truth = model.new("bool")
    model.add("int_lin_le_reif", [1, -1], [x, y], -gap, truth)
    return truth


def one_big_m(model, x, y, gap, other_gap, is_spoilt):
    switch = model.new("int", range(3 if is_spoilt else 2))
    big_m(model, x, y, gap, switch, 0)
    big_m(model, y, x, other_gap, switch, 1)


def two_big_ms(model, x, y, gap, other_gap, is_spoilt):
    switches = [model.new("int", range(2)) for _ in range(2)]
    big_m(model, x, y, gap, switches[0], 1)
    big_m(model, y, x, other_gap, switches[1], 1)
    model.add("int_lin_le" if is_spoilt else "int_lin_eq", [1, 1], switches, 1)


def converted(model, x, y, gap, other_gap, is_spoilt):
    truth, switch = reified(model, x, y, gap), model.new("int", range(2))
    model.add("bool2int", truth, switch)
    big_m(model, y, x, other_gap, switch, int(is_spoilt))


def either(model, x, y, gap, other_gap, is_spoilt):
    truths = reified(model, x, y, gap), reified(model, y, x, other_gap)
    model.add("bool_or", *truths, model.new("bool") if is_spoilt else True)


def opposite(model, x, y, gap, other_gap, is_spoilt):
    truths = reified(model, x, y, gap), reified(model, y, x, other_gap)
    model.add("bool_le" if is_spoilt else "bool_not", *truths)


def both_ways(model, x, y, gap, other_gap, is_spoilt):
    switch = model.new("bool")
    model.add("bool_clause", [reified(model, x, y, gap)], [switch])
    other = reified(model, y, x, other_gap)
    model.add("bool_clause", *(([other], [switch]) if is_spoilt else ([other, switch], [])))


def variable_length(model, x, y, gap, other_gap, is_spoilt):
    length, truth = model.new("int", range(0 if is_spoilt else gap, gap + 2)), model.new("bool")
    model.add("int_lin_le_reif", [1, 1, -1], [length, x, y], 0, truth)
    model.add("bool_clause", [truth, reified(model, y, x, other_gap)], [])


@pytest.mark.parametrize("is_spoilt", [False, True])
@pytest.mark.parametrize(
    "wording", [one_big_m, two_big_ms, converted, either, opposite, both_ways, variable_length]
)
def test_a_machine_is_found_in_any_wording_unless_one_pair_may_overlap(wording, is_spoilt):
    model = Model()
    lengths = {model.new("int", range(15)): length for length in (1, 2, 3, 4)}
    for index, (x, y) in enumerate(itertools.combinations(lengths, 2)):
        wording(model, x, y, lengths[x], lengths[y], is_spoilt and index == 3)
    machines = machines_in(model.text())
    assert machines == ([] if is_spoilt else [{0: 1, 1: 2, 2: 3, 3: 4}])


def test_a_machine_that_the_model_states_is_not_found_again():
    model = Model()
    starts = [model.new("int", range(15)) for _ in range(4)]
    for x, y in itertools.combinations(starts, 2):
        either(model, x, y, 2, 2, False)
    assert len(machines_in(model.text())) == 1
    model.add("fzntree_disjunctive", starts, [2] * 4, True)
    assert machines_in(model.text()) == []


def test_tasks_that_are_ordered_in_pairs_are_counted_and_not_permuted():
    rng = random.Random(0)  # unequal gaps leave no symmetry to break
    model = tasks(14, 99, lambda b: (3, rng.choice((3, 4)), ("bool_clause", b, [])))
    pipeline = pipeline_of(model.text(), presolve=True, linear_relaxation=False)
    for _ in pipeline.events():
        assert pipeline.driver.conflicts < 50_000
    assert (pipeline.status, pipeline.objective()) == (COMPLETE, 39)


def test_gaps_beyond_64_bits_leave_the_answer_right():
    """Two such tasks fit in the range of integers, and no more."""
    text = f"var {2**62}..{2**62 + 5}: length;" + "".join(f"var int: x{i};" for i in range(4))
    pairs = list(itertools.permutations(range(4), 2))
    text += "".join(f"var bool: b{i}{j};" for i, j in pairs)
    for i, j in pairs:
        text += f"constraint int_lin_le_reif([1, -1, 3], [x{i}, x{j}, length], 0, b{i}{j});"
        text += f"constraint bool_clause([b{i}{j}, b{j}{i}], []);"
    text += "solve minimize x0;"
    assert machines_in(text) == [dict.fromkeys(range(1, 5), 3 * 2**62)]
    pipeline = pipeline_of(text, presolve=True, eager=True)
    assert (list(pipeline.solutions()), pipeline.status) == ([], UNSATISFIABLE)
    assert "dominatedVariables" in pipeline.statistics()  # counted once the machines are added


def test_a_start_that_is_cast_from_a_boolean_leaves_the_others_a_machine():
    model = Model()
    starts = [model.new("int", range(12 if task else 2)) for task in range(5)]
    model.add("bool2int", model.new("bool"), starts[0])
    for x, y in itertools.combinations(starts, 2):
        either(model, x, y, 2, 2, False)
    end = model.new("int", range(12))
    model.add("array_int_maximum", end, starts)
    model.goal = ("minimize", end)
    assert machines_in(model.text()) == [dict.fromkeys(range(1, 5), 2)]
    pipeline = pipeline_of(model.text(), presolve=True, eager=True)
    list(pipeline.events())
    assert (pipeline.status, pipeline.objective()) == (COMPLETE, 8)
    assert "dominatedVariables" in pipeline.statistics()  # counted once the machines are added
