import itertools
import random

from fzn_tree.search.outcomes import SOLUTION
from fzn_tree.search.strategies.rescheduling import Rescheduling
from tests.harness.models import Model, compile_text, pipeline_of
from tests.harness.strategies import decisions_of


def chains(count, length):
    """Variables that are declared in turn from each chain, all of which the objective adds up."""
    model = Model()
    xs = [model.new("int", range(3)) for _ in range(count * length)]
    for chain in range(count):
        for pair in itertools.pairwise(xs[chain::count]):
            model.add("int_ne", *pair)
    cost = model.new("int", range(999))
    model.add("int_lin_eq", [1] * len(xs) + [-1], [*xs, cost], 0)
    model.goal = ("minimize", cost)
    decisions = decisions_of(compile_text(model.text()))
    return decisions.keys(), decisions.neighbours(decisions.keys(), 1)


def test_a_neighbourhood_follows_the_constraints_and_not_the_objective():
    keys, neighbours = chains(4, 20)
    for origin in range(len(keys)):
        places = sorted(map(keys.index, neighbours.around(keys[origin], 6)))
        assert origin in places
        assert places == list(range(places[0], places[0] + 24, 4))


def test_a_neighbourhood_that_runs_out_goes_on_elsewhere():
    keys, neighbours = chains(8, 3)
    found = neighbours.around(keys[0], 7)
    assert len(found) > 3 and found >= set(keys[::8])


def colouring(seed):
    """A model that counts the edges inside a colour, by weight, and that count itself."""
    rng, model = random.Random(seed), Model()
    xs = [model.new("int", range(3)) for _ in range(7)]
    edges = {pair: rng.randint(1, 9) for pair in itertools.combinations(range(7), 2)}
    clashes = [model.new("int", range(2)) for _ in edges]
    for (i, j), clash in zip(edges, clashes, strict=True):
        truth = model.new("bool")
        model.add("int_eq_reif", xs[i], xs[j], truth)
        model.add("bool2int", truth, clash)
    cost = model.new("int", range(200))
    model.add("int_lin_eq", [*edges.values(), -1], [*clashes, cost], 0)
    model.goal = ("minimize", cost)
    return model.text(), lambda values: sum(
        w for (i, j), w in edges.items() if values[i] == values[j]
    )


def outcome_of(dive):
    try:
        while True:
            next(dive)
    except StopIteration as end:
        return end.value


def test_a_firm_dive_is_exact_and_leaves_nothing_that_misleads_a_later_one():
    refuted = 0
    for seed in range(25):
        rng, (text, cost_of) = random.Random(seed), colouring(seed)
        costs = {values: cost_of(values) for values in itertools.product(range(3), repeat=7)}
        pipeline = pipeline_of(text)
        driver, keys = pipeline.driver, decisions_of(pipeline.problem).keys()[:7]
        driver.restart([])
        assert outcome_of(driver.dive(10**6)) == SOLUTION
        for _ in range(30):
            kept = rng.sample(range(7), rng.randint(2, 4))
            values, best, conflicts = (
                driver.incumbent.solution.values,
                driver.best,
                driver.conflicts,
            )
            least = min(cost for xs, cost in costs.items() if all(xs[i] == values[i] for i in kept))
            driver.restart([])
            driver.keep_firmly([keys[i] for i in kept])
            outcome = outcome_of(driver.dive(10**6))
            assert (outcome == SOLUTION) == (least < best) != driver.was_refuted(outcome)
            assert all(driver.incumbent.solution.values[i] == values[i] for i in kept)
            refuted += outcome != SOLUTION and driver.conflicts > conflicts + 2
        while not driver.exhausted:
            driver.restart([])
            outcome_of(driver.dive(10**6))
        assert driver.best == min(costs.values())
    assert refuted > 50


def test_a_firm_dive_on_a_refuted_root_ends_the_search():
    pipeline = pipeline_of(colouring(0)[0])
    driver, keys = pipeline.driver, decisions_of(pipeline.problem).keys()[:2]
    assert outcome_of(driver.dive_assuming([], 10**6, hard=False)) == SOLUTION
    driver.restart([])
    driver.searcher.require(~driver.objective, 10**6)
    driver.keep_firmly(keys)
    outcome_of(driver.dive(1))
    assert driver.exhausted


def test_rescheduling_closes_every_gap_in_one_dive_and_keeps_most_of_the_order():
    lengths, late = [3, 1, 4, 1, 5, 9, 2, 6, 5], [80, 10, 60, 20, 40, 30, 70, 50, 0]
    names = ", ".join(f"s{task}" for task in range(9))
    text = "".join(f"var 0..99: s{task};" for task in range(9)) + "var 0..120: end;"
    for task, length in enumerate(lengths):
        text += f"constraint int_lin_le([1, -1], [s{task}, end], {-length});"
    text += f"constraint fzntree_cumulative([{names}], {lengths}, {[1] * 9}, 1);"
    text += f"solve :: warm_start([{names}], {late}) minimize end;"
    turned = []
    for seed in range(20):
        pipeline = pipeline_of(text)
        driver, keys = pipeline.driver, decisions_of(pipeline.problem).start_keys()
        rescheduling = Rescheduling(driver, keys, random.Random(seed))
        driver.restart([])
        assert outcome_of(driver.dive(100)) == SOLUTION
        driver.restart([rescheduling.order])
        rescheduling.rearrange()
        assert outcome_of(driver.dive(1)) == SOLUTION
        starts = driver.incumbent.solution.values[:9]
        assert max(map(sum, zip(starts, lengths, strict=True))) == sum(lengths)
        pairs = itertools.combinations(range(9), 2)
        turned.append(sum((late[i] < late[j]) != (starts[i] < starts[j]) for i, j in pairs))
    assert min(turned) == 0 < max(turned) <= 15
