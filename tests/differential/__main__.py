"""The long differential run. Each seed gives one model of each family."""

import argparse
import itertools
import sys
from collections import Counter
from pathlib import Path

from tests.commands import SOLVER
from tests.differential.families import FAMILIES
from tests.differential.oracle import Oracle, oracle_python
from tests.differential.trial import Trial
from tests.differential.twins import TWINS


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int, help="the first seed")
    parser.add_argument("count", type=int, help="how many seeds")
    parser.add_argument("--family", action="append", choices=FAMILIES, help="all by default")
    parser.add_argument("--twin", action="append", choices=TWINS, help="all by default")
    parser.add_argument("--seconds", type=float, default=2, help="the limit for one run")
    parser.add_argument("--solver", help="another build's fzn-tree executable")
    parser.add_argument("--keep", type=Path, default=Path("build/differential"))
    args = parser.parse_args()
    python = oracle_python()
    oracle = Oracle(python) if python else print("ortools is missing: there is no oracle")
    counts = Counter(models=0, faults=0)
    seeds = range(args.first, args.first + args.count)
    for seed, family in itertools.product(seeds, args.family or FAMILIES):
        plain = Trial.of(
            family, seed, args.seconds, oracle, [args.solver] if args.solver else SOLVER
        )
        for trial in itertools.chain([plain], map(plain.twin, args.twin or TWINS)):
            counts.update(trial.counts, models=1, faults=len(trial.faults))
            if trial.faults:
                print(trial.keep(args.keep), flush=True)
    if oracle:
        oracle.close()
    print(", ".join(f"{name} {count}" for name, count in counts.items()))
    return 1 if counts["faults"] else 0


if __name__ == "__main__":
    sys.exit(main())
