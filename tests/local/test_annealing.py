"""Local search on models with no graph."""

import itertools
import random
from collections import Counter

import pytest

from fzn_tree.flatzinc.reader import read
from fzn_tree.local.builder import EvaluatorBuilder
from fzn_tree.local.rounds import Rounds
from fzn_tree.model.canonical.canonical_model import CanonicalModel
from fzn_tree.structure.assignments import recognise_assignment
from fzn_tree.structure.orders import in_order
from tests.harness.generator import mixed, single
from tests.harness.models import Model, check, pipeline_of, show
from tests.harness.strategies import lead_with

GLOBALS = ["all_different", "global_cardinality", "bin_packing", "table", "regular", "inverse"]


def search_on(model, variables):
    model.search = f":: int_search({show(variables)}, input_order, indomain_min, complete)"


def assignment_of(model):
    return recognise_assignment(CanonicalModel(read(model.text().encode(), "model.fzn")))


def verdicts(model, network):
    """For each point of the model's domains, whether it breaks no row."""
    rounds = Rounds(network, 0)
    canonical = CanonicalModel(read(model.text().encode(), "model.fzn"))
    for point in itertools.product(*map(canonical.domain, range(len(model.variables)))):
        rounds.evaluator.load(rounds.slots_of(point))
        yield point, rounds.evaluator.now["broken"] == 0


@pytest.mark.parametrize("name", GLOBALS)
def test_the_rows_of_a_global_allow_just_its_solutions(name):
    seen = Counter()
    for seed in range(120):
        model = single(f"fzntree_{name}", seed)
        model.goal = None
        search_on(model, model.variables)
        solutions = set(model.brute_force())
        if not solutions or any(abs(v) > 99 for x in model.variables for v in x.values):
            continue
        network = assignment_of(model)
        for point, is_allowed in verdicts(model, network) if network.inputs else ():
            assert is_allowed == (point in solutions), model.text()
            seen[is_allowed] += 1
    assert min(seen[True], seen[False]) > 20


@pytest.mark.parametrize(
    ("lengths", "is_strict"), list(itertools.product([(2, 2), (2, 3), (3, 2)], (0, 1)))
)
def test_an_order_on_what_follows_from_the_decisions_is_a_row(lengths, is_strict):
    model = Model()
    xs = [model.new("int", range(-1, 2)) for _ in range(5)]
    sizes = [model.new("int", range(2)) for _ in xs]
    for x, size in zip(xs, sizes, strict=True):
        model.add("int_abs", x, size)
    model.add("fzntree_lex", sizes[: lengths[0]], sizes[-lengths[1] :], bool(is_strict))
    search_on(model, xs)
    allowed = {
        point[:5] for point, is_allowed in verdicts(model, assignment_of(model)) if is_allowed
    }
    assert allowed == {solution[:5] for solution in model.brute_force()}


def test_a_candidate_is_renamed_into_the_order_that_the_model_asks_for():
    rng, model = random.Random(0), Model()
    colours = [model.new("int", range(1, 5)) for _ in range(7)]
    model.add("fzntree_precede_chain", [1, 2, 3, 4], colours)
    search_on(model, colours)
    network = assignment_of(model)
    for _ in range(50):
        given = {x.index: rng.choice(x.values) for x in colours}
        named = in_order(network, given)
        firsts = list(dict.fromkeys(named.values()))
        assert firsts == list(range(1, len(firsts) + 1))
        assert len({(given[k], named[k]) for k in given}) == len(firsts) == len({*given.values()})


def test_a_candidate_matrix_is_sorted_by_rows_and_by_columns():
    rng, model = random.Random(0), Model()
    rows = [[model.new("int", range(2)) for _ in range(5)] for _ in range(4)]
    columns = [list(column) for column in zip(*rows, strict=True)]
    for one, other in [*itertools.pairwise(rows), *itertools.pairwise(columns)]:
        model.add("fzntree_lex", one, other, False)
    search_on(model, model.variables)
    network = assignment_of(model)
    for _ in range(50):
        given = {x.index: rng.randrange(2) for x in model.variables}
        named = in_order(network, given)
        for lines in (rows, columns):
            old, new = ([[v[x.index] for x in line] for line in lines] for v in (given, named))
            assert new == sorted(new)
            assert sorted(map(sum, new)) == sorted(map(sum, old))


def test_a_candidate_is_not_renamed_to_values_outside_its_domains():
    model = Model()
    low, high = model.new("int", range(3)), model.new("int", range(1, 9))
    model.add("fzntree_lex", [high], [low], False)
    search_on(model, [low, high])
    network = assignment_of(model)
    assert in_order(network, {0: 1, 1: 2}) == {0: 2, 1: 1}
    assert in_order(network, {0: 1, 1: 7}) == {0: 1, 1: 7}


def placement(seed, size):
    """A quadratic assignment: items in places, with a cost for the distance between each pair."""
    rng, model = random.Random(seed), Model()
    places = [model.new("int", range(size)) for _ in range(size)]
    model.add("fzntree_all_different", places)
    weights, gaps = [], []
    for one, other in itertools.combinations(places, 2):
        step, gap = model.new("int", range(-size, size)), model.new("int", range(size + 1))
        model.add("int_lin_eq", [1, -1, -1], [one, other, step], 0)
        model.add("int_abs", step, gap)
        weights.append(rng.randint(0, 9))
        gaps.append(gap)
    cost = model.new("int", range(9 * size**3))
    model.add("int_lin_eq", [*weights, -1], [*gaps, cost], 0)
    model.goal = ("minimize", cost)
    search_on(model, places)
    return model, lambda values: sum(
        weight * abs(one - other)
        for weight, (one, other) in zip(weights, itertools.combinations(values, 2), strict=True)
    )


@pytest.mark.parametrize("seed", range(4))
def test_moves_keep_the_evaluator_exact_and_reach_the_optimum_of_a_small_placement(seed):
    model, cost_of = placement(seed, 7)
    network = assignment_of(model)
    rounds, fresh = Rounds(network, seed), EvaluatorBuilder(network)
    for _ in range(200):
        rounds.run(5000)
        values = list(rounds.present().values())
        fresh.evaluator.load(rounds.evaluator.present_slots())
        assert rounds.evaluator.now["cost"] == pytest.approx(cost_of(values))
        assert rounds.evaluator.now["broken"] == fresh.evaluator.now["broken"]
    assert rounds.best == min(map(cost_of, itertools.permutations(range(7))))
    assert cost_of(rounds.candidate().values()) == rounds.best


@pytest.mark.long
def test_it_improves_a_large_placement_and_does_so_alike_each_time():
    def course(**settings):
        pipeline = pipeline_of(placement(0, 30)[0].text(), free_search=True, **settings)
        events = itertools.takewhile(lambda _: pipeline.driver.work < 1e7, pipeline.events())
        costs = [pipeline.objective() for solution in events if solution]
        return costs, pipeline.statistics()

    (costs, statistics), (again, _) = course(), course()
    assert costs[: len(again)] == again[: len(costs)]
    assert statistics["annealingSolutions"] > 0
    plain, statistics = course(local_search=False)
    assert "annealingDives" not in statistics
    assert costs[-1] < plain[-1]


def test_an_order_that_breaks_no_symmetry_leaves_the_optimum_right():
    refusals = 0
    for seed in range(6):
        model, cost_of = placement(seed, 6)
        model.add("fzntree_lex", model.variables[:2], model.variables[2:4], False)
        pipeline = pipeline_of(model.text(), free_search=True, eager=True)
        list(pipeline.events())
        allowed = (p for p in itertools.permutations(range(6)) if p[:2] <= p[2:4])
        assert pipeline.objective() == min(map(cost_of, allowed))
        refusals += pipeline.statistics().get("annealingRefusals", 0)
    assert refusals > 0


@pytest.mark.parametrize("values", [range(2**60 + 1, 2**60 + 4), (-(2**62) - 1, 0, 2**53 + 1)])
def test_a_candidate_has_the_exact_values_of_its_domains(values):
    model = Model()
    x, y = model.new("int", values), model.new("int", range(3))
    search_on(model, [x, y])
    rounds = Rounds(assignment_of(model), 0)
    for value in values:
        rounds.evaluator.load(rounds.slots_of([value, 1]))
        assert rounds.present() == {0: value, 1: 1}


def test_small_models_keep_their_optimum_when_it_starts_at_once(monkeypatch):
    lead_with(monkeypatch, "annealing")
    tally = Counter()
    for seed in range(400):
        model = mixed(seed)
        if integers := [x for x in model.variables if x.kind == "int"]:
            model.goal = (("minimize", "maximize")[seed % 2], integers[seed % len(integers)])
            search_on(model, integers[seed % 3 :])
            check(model, free_search=True, eager=True, linear_relaxation=False, tally=tally)
    assert tally["annealingSolutions"] > 30


def test_a_cost_at_the_end_of_the_range_is_completed(monkeypatch):
    """As a double it is 2^63, which is no integer of the engine."""
    lead_with(monkeypatch, "annealing")
    model, tally, top = Model(), Counter(), 2**63 - 2
    x, y = (model.new("int", range(4)) for _ in range(2))
    cost = model.new("int", range(top - 9, top + 1))
    model.add("int_lin_eq", [1, -1, -2], [cost, x, y], top - 9)
    search_on(model, [x, y])
    for method in ("minimize", "maximize"):
        model.goal = (method, cost)
        check(model, free_search=True, eager=True, tally=tally)
    assert tally["annealingDives"] >= 2
