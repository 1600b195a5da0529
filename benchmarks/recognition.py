"""What looking for hand-written graphs adds to reading and posting, on a suite and on 50 MB."""

import argparse
import gc
import statistics
import tempfile
from pathlib import Path
from time import process_time

from benchmarks.memory import flatten
from benchmarks.reading import MEGABYTES, write_large_model
from benchmarks.suites import read_suite
from fzn_tree.flatzinc.reader import read_file
from fzn_tree.model.kinds.signatures import calls_a_graph
from fzn_tree.options import Options
from fzn_tree.solve.problem import Problem
from fzn_tree.structure.by_hand.forms import restate
from fzn_tree.structure.by_hand.prefilter import Prefilter

GOAL = 0.05


def weigh(path: Path) -> tuple[float, str] | None:
    """The share that it adds, and what it came to. None if the model has a graph constraint."""
    started = process_time()
    model = read_file(str(path))
    if calls_a_graph(model.names):
        return None
    Problem(model, Options())
    loaded = process_time()
    signs = Prefilter(model).found()
    outcome = "no sign" if not signs else "a graph" if restate(model, signs) else "a false sign"
    return (process_time() - loaded) / (loaded - started), outcome


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path)
    args = parser.parse_args()
    gc.disable()
    shares: dict[str, list[float]] = {}
    with tempfile.TemporaryDirectory() as scratch:
        for instance in read_suite(args.suite):
            if found := weigh(flatten(instance, "fzn-tree", Path(scratch))):
                shares.setdefault(found[1], []).append(found[0])
        print(f"| Outcome | Models | Under {GOAL:.0%} | Median | Most |\n|---|---|---|---|---|")
        for outcome, own in shares.items():
            counts = f"{len(own)} | {sum(share < GOAL for share in own)}"
            print(f"| {outcome} | {counts} | {statistics.median(own):.1%} | {max(own):.1%} |")
        write_large_model(large := Path(scratch, "large.fzn"))
        if found := weigh(large):
            print(f"\n{MEGABYTES} MB: {found[1]}, {found[0]:.1%}")


if __name__ == "__main__":
    main()
