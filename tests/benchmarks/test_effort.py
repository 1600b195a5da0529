from benchmarks.conflicts import job_shop
from benchmarks.effort import Cost, costs_on, table
from fzn_tree.flatzinc.reader import read


def test_the_work_of_a_run_is_divided_among_its_strategies():
    costs = costs_on(read(job_shop(15, 15).encode(), "shop.fzn"), 5_000_000)
    assert costs["activity"].work > 0 < costs["neighbourhoods"].work
    assert 4_000_000 < sum(cost.work for cost in costs.values()) < 7_000_000


def test_a_unit_is_compared_with_that_of_the_whole_run():
    run = {"cheap": Cost(3_000_000, 0.15), "dear": Cost(1_000_000, 0.25, 0.02), "idle": Cost()}
    assert list(table([run]))[2:] == [
        "| `cheap` | 1 | 50 | 0.50 | 0.50 | 0.50 | 0 |",
        "| `dear` | 1 | 250 | 2.50 | 2.50 | 2.50 | 20 |",
    ]
