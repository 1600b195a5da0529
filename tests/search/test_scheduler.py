import pytest

from fzn_tree.search.scheduler import Merit, Scheduler
from fzn_tree.search.strategies.strategy import Strategy


def work_by_account(works, gains, shares=(1, 1, 1), freshness=1):
    scheduler, totals = Scheduler(3), [0, 0, 0]
    for _ in range(3000):
        number = scheduler.choose()
        totals[number] += works[number]
        scheduler.charge(number, works[number], gains[number], shares[number], freshness)
    return [total / sum(totals) for total in totals]


def test_without_gains_the_work_follows_the_shares_and_not_the_length_of_a_turn():
    found = work_by_account((10, 100, 300), (0, 0, 0), (1, 3, 6))
    assert found == pytest.approx([0.1, 0.3, 0.6], abs=0.01)


def test_the_way_that_gains_most_gets_most_of_the_work_but_not_all():
    idle, best, slight = work_by_account((100, 100, 100), (0, 50, 1))
    assert best > 0.7 and min(idle, slight) > 0.02


def test_gains_count_by_the_work_that_they_took():
    slow, quick, _ = work_by_account((900, 100, 100), (4, 4, 0))
    assert quick > 5 * slow


def test_the_reward_lapses_while_the_incumbent_stands():
    found = work_by_account((100, 100, 100), (0, 50, 1), freshness=0.1)
    assert found == pytest.approx([1 / 3] * 3, abs=0.01)


def test_an_account_that_joins_late_is_owed_nothing():
    scheduler, turns = Scheduler(2), []
    for ready in [[0]] * 100 + [[0, 1]] * 10:
        turns.append(scheduler.choose(ready))
        scheduler.charge(turns[-1], 100, 0)
    assert sum(turns) in (5, 6)


def strategy_with(patience=0, gap=None):
    strategy = Strategy(None)
    strategy.merits, strategy.patience, strategy.gap = (0.01, 20), patience, lambda: gap
    return strategy


def test_a_heuristic_loses_merit_without_success_and_regains_it_with_one():
    merit, heuristic, seen = Merit(), strategy_with(patience=1000), []
    for dive in ((1000, False, 0), (0, False, 1), (10**6, False, 0), (1, True, 0)):
        merit.note(*dive)
        seen.append(merit.of(heuristic, Merit().proof))
    assert seen == [0.5, 0.2, 0.01, 1]


def test_a_bound_has_the_merit_of_its_odds():
    gaps = ((0, 10), (1, 4), (8, 2), (10, 0))
    assert [Merit().of(strategy_with(gap=gap), Merit().proof) for gap in gaps] == [
        0.01,
        0.25,
        4,
        20,
    ]


def test_proofs_are_compared_by_their_speed():
    slow, quick = Merit(), Merit()
    slow.proof.add(100, 1000)
    quick.proof.add(1000, 1000)
    assert slow.of(strategy_with(), quick.proof) < 0.1
    assert quick.of(strategy_with(), slow.proof) == 20
    assert slow.of(strategy_with(gap=(4, 1)), quick.proof) < 2  # a middling bound is held back
    assert slow.of(strategy_with(gap=(19, 1)), quick.proof) == 19
