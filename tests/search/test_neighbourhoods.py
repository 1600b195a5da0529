import itertools

from fzn_tree.search.accounts import Account
from fzn_tree.search.strategies.bandit import Bandit
from fzn_tree.search.strategies.table import STRATEGIES
from tests.harness.models import Model, compile_text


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
    plan = compile_text(model.text()).plan
    return plan.decision_keys(), plan.vicinities(plan.decision_keys(), 1)


def test_a_vicinity_follows_the_constraints_and_not_the_objective():
    keys, vicinities = chains(4, 20)
    for origin in range(len(keys)):
        places = sorted(map(keys.index, vicinities.around(keys[origin], 6)))
        assert origin in places
        assert places == list(range(places[0], places[0] + 24, 4))


def test_a_vicinity_that_runs_out_goes_on_elsewhere():
    keys, vicinities = chains(8, 3)
    found = vicinities.around(keys[0], 7)
    assert len(found) > 3 and found >= set(keys[::8])


def test_the_way_that_gains_most_gets_most_of_the_work_but_not_all():
    bandit, turns = Bandit(3), [0, 0, 0]
    for _ in range(1000):
        way = bandit.choose()
        turns[way] += 1
        bandit.report(way, 100, (0, 50, 1)[way])
    assert turns[1] > 800 and min(turns) > 10


def test_gains_count_by_the_work_that_they_took():
    slow, quick, idle = accounts = [Account(row, 100) for row in STRATEGIES[:3]]
    for _ in range(20):
        parts = [a.credit(accounts, *dive) for a, dive in ((slow, (900, 4)), (quick, (100, 4)))]
    assert parts[0] < 0.1 < 0.9 < parts[1] <= 1
    assert idle.credit(accounts, 100, 0) == 0
