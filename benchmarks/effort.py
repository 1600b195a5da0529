"""What a unit of work costs in processor time, in each strategy of free search.

The scheduler counts work and not time. A strategy whose unit is dearer than the others' gets more
of the time than its share says. Setting a strategy up is not counted as work, and is shown apart.
"""

from __future__ import annotations

import argparse
import re
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median
from time import process_time
from typing import TYPE_CHECKING

from benchmarks.memory import flatten
from benchmarks.suites import read_suite
from fzn_tree.flatzinc.reader import read_file
from fzn_tree.model.flat_model import FlatModel
from fzn_tree.options import Options
from fzn_tree.search.strategies.strategy import Entry, Strategy
from fzn_tree.solve.pipeline import Pipeline

if TYPE_CHECKING:
    from fzn_tree.search.diver import Dive, Diver

LEAST_WORK = 500_000  # of a strategy on one instance, for that instance to count


@dataclass
class Cost:
    work: int = 0
    seconds: float = 0
    set_up_seconds: float = 0

    def nanoseconds(self) -> float:
        return 1e9 * self.seconds / self.work


def timed(entry: Entry, cost: Cost) -> Entry:
    start = entry.start

    def timed_start() -> Strategy:
        began = process_time()
        strategy = start()
        cost.set_up_seconds += process_time() - began
        strategy.dive = partial(timed_dive, strategy, strategy.dive, cost)  # type: ignore[method-assign]
        return strategy

    entry.start = timed_start
    return entry


def timed_dive(strategy: Strategy, dive: Callable[[int], Dive], cost: Cost, conflicts: int) -> Dive:
    began, work = process_time(), strategy.diver.work + strategy.outside_work
    outcome = yield from dive(conflicts)
    cost.seconds += process_time() - began
    cost.work += strategy.diver.work + strategy.outside_work - work
    return outcome


def costs_on(model: FlatModel, work: int) -> dict[str, Cost]:
    """By strategy, over the dives that end within about so much work."""
    options, costs = Options(), defaultdict[str, Cost](Cost)
    options.free_search = True
    pipeline = Pipeline(model, options)

    def strategies(diver: Diver) -> Iterator[Entry]:
        return (timed(entry, costs[entry.name]) for entry in pipeline.problem.strategies(diver))

    pipeline.driver.strategies = strategies
    for _ in pipeline.events():
        if pipeline.driver.work > work:
            break
    return costs


def table(runs: list[dict[str, Cost]]) -> Iterator[str]:
    """A unit's cost depends on the model, so each is also taken over that of its whole run."""
    yield "| Strategy | Instances | ns a unit | Over the run's | Least | Most | Set-up, ms |"
    yield "|---" + "|--:" * 6 + "|"
    measured = defaultdict[str, list[tuple[Cost, float]]](list)
    for run in runs:
        whole = Cost(sum(c.work for c in run.values()), sum(c.seconds for c in run.values()))
        for name, cost in run.items():
            if cost.work >= LEAST_WORK:
                measured[name].append((cost, cost.nanoseconds() / whole.nanoseconds()))
    for name, pairs in sorted(measured.items()):
        costs, ratios = zip(*pairs, strict=True)
        unit = median(cost.nanoseconds() for cost in costs)
        set_up = median(1000 * cost.set_up_seconds for cost in costs)
        spread = f"{median(ratios):.2f} | {min(ratios):.2f} | {max(ratios):.2f}"
        yield f"| `{name}` | {len(costs)} | {unit:.0f} | {spread} | {set_up:.0f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="+", type=Path)
    parser.add_argument("--only", default="", help="a regular expression on instance names")
    parser.add_argument("--work", type=int, default=50_000_000, help="for each instance")
    args = parser.parse_args()
    instances = [i for suite in args.suites for i in read_suite(suite)]
    with tempfile.TemporaryDirectory() as scratch:
        chosen = (instance for instance in instances if re.search(args.only, instance.name))
        files = (flatten(instance, "fzn-tree", Path(scratch)) for instance in chosen)
        print(*table([costs_on(read_file(str(flat)), args.work) for flat in files]), sep="\n")


if __name__ == "__main__":
    main()
