import itertools
import random

import pytest

from fzn_tree.search.plan import at_most
from fzn_tree.search.strategies.strategy import Entry, Strategy
from tests.commands import fzn_tree, pigeons, solutions, statistics
from tests.harness.models import pipeline_of
from tests.harness.strategies import favour, rewrite_portfolio


def penalty_model(seed):
    """Weighted soft constraints on small integers, and the optimum by brute force."""
    rng = random.Random(seed)
    size = 7
    pairs = rng.sample(list(itertools.combinations(range(size), 2)), 17)
    weights = [rng.choice((1, 1, 2, 9)) for _ in range(len(pairs) + size)]
    text = "".join(f"var 0..2: x{i};" for i in range(size)) + "var 0..999: cost;"
    for k, (i, j) in enumerate(pairs):
        text += f"var bool: b{k}; var 0..1: p{k}; constraint bool2int(b{k}, p{k});"
        text += f"constraint int_eq_reif(x{i}, x{j}, b{k});"
    terms = ", ".join([*(f"p{k}" for k in range(len(pairs))), *(f"x{i}" for i in range(size))])
    text += f"constraint int_lin_eq({[*weights, -1]}, [{terms}, cost], 0); solve minimize cost;"
    optimum = min(
        sum(w * v for w, v in zip(weights, [*(xs[i] == xs[j] for i, j in pairs), *xs], strict=True))
        for xs in itertools.product(range(3), repeat=size)
    )
    return text, optimum


@pytest.mark.parametrize("strategy", ["activity", "neighbourhoods", "cores"])
def test_each_strategy_proves_the_true_optimum(strategy, monkeypatch):
    favour(monkeypatch, strategy)
    finds = 0
    for seed in range(40):
        text, optimum = penalty_model(seed)
        pipeline = pipeline_of(text, free_search=True)
        assert all(pipeline.bound() <= optimum for _ in pipeline.events())
        assert pipeline.objective() == optimum
        assert pipeline.statistics()[f"{strategy}Dives"] > 0
        finds += pipeline.incumbent.finds.get(strategy, 0)
    assert finds >= 10


def test_the_stress_switch_starts_everything_early(monkeypatch):
    text, optimum = penalty_model(20)
    assert "coresDives" not in statistics(fzn_tree("-s", text=text).stdout)
    monkeypatch.setenv("FZN_TREE_STRESS", "1")
    found = statistics(fzn_tree("-s", text=text).stdout)
    assert found["objective"] == str(optimum)
    for name in ("activityDives", "neighbourhoodsDives", "coresDives", "clauseReductions"):
        assert int(found[name]) > 0


class Ruminating(Strategy):
    """Tries to give every variable the value 1, and does much work of its own."""

    def dive(self, conflicts):
        self.outside_work += 10**9
        atoms = [atom for key in self.keys for atom in ((key, 1), at_most(~key, 1))]
        return self.diver.dive_assuming(atoms, conflicts, hard=True)

    def __init__(self, diver, keys):
        super().__init__(diver)
        self.keys = [key for key in keys if key < 0]


@pytest.mark.parametrize("worker", [0, 1])
def test_a_leading_strategy_goes_first_and_pays_for_its_outside_work(worker, monkeypatch):
    def rewrite(portfolio, entries):
        def start():
            return Ruminating(portfolio.diver, portfolio.decisions.keys())

        others = list(entries.values())
        return [*others[:3], Entry("own", start, lambda: True, (1, 1), leads=True), *others[3:]]

    rewrite_portfolio(monkeypatch, rewrite)
    text, optimum = penalty_model(1)
    pipeline = pipeline_of(text)
    pipeline.driver.become_worker(worker)
    solutions = pipeline.solutions()
    assert next(solutions).values[:7].tolist() == [1] * 7
    assert pipeline.incumbent.finder == "own"
    assert list(solutions)
    assert (pipeline.objective(), pipeline.statistics()["ownDives"]) == (optimum, 1)


def test_a_wide_objective_takes_few_solutions():
    text = f"var 0..{10**15}: x; solve :: int_search([x], input_order, indomain_min, complete) maximize x;"
    found = statistics(fzn_tree("-f", "-s", text=text).stdout)
    assert found["objective"] == str(10**15)
    assert int(found["solutions"]) < 200


def test_enumeration_stays_exact_across_restarts_and_clause_deletion():
    size = 11
    text = "".join(f"var 1..{size}: q{i} :: output_var;" for i in range(size))
    for (i, j), sign in itertools.product(itertools.combinations(range(size), 2), (-1, 0, 1)):
        text += f"constraint int_lin_ne([1, -1], [q{i}, q{j}], {sign * (i - j)});"
    output = fzn_tree("-a", "-f", "-s", text=text + "solve satisfy;").stdout
    assert len(solutions(output)) == len(set(solutions(output))) == 2680
    assert int(statistics(output)["clauseReductions"]) > 0
    assert int(statistics(output)["restarts"]) > 0


def test_a_long_refutation_survives_clause_deletion():
    output = fzn_tree("-s", text=pigeons(9)).stdout
    assert output.startswith("=====UNSATISFIABLE=====\n")
    assert int(statistics(output)["clauseReductions"]) > 0
