"""Check many random models against brute force: `python -m tests.harness.fuzz FIRST_SEED COUNT`."""

import sys

from fzn_tree.errors import InputError
from tests.harness import float_generator
from tests.harness.generator import mixed
from tests.harness.models import check, check_every_way, check_presolved
from tests.harness.weighted import ON_EDGES, ON_SUCCESSORS, weighted

WEIGHTED = [*ON_SUCCESSORS, *ON_EDGES]
# Extreme values may pass a documented limit, and must then be refused in these words.
REFUSALS = ("can pass 2^126", "needs variables of at most", "needs values within")


def check_seed(seed, tally=None):
    """Returns "refused", "satisfiable" or "unsatisfiable"."""
    settings = {"free_search": seed % 3 == 0, "seed": seed, "tally": tally}
    if seed % 10 == 9:
        model, solutions = weighted(WEIGHTED[seed // 10 % len(WEIGHTED)], seed)
        check(model, solutions, check_explanations=True, **settings)
        check_presolved(model, solutions, **settings)
    elif seed % 20 == 6:
        solutions = check_every_way(float_generator.mixed(seed), **settings)
    else:
        try:
            solutions = check_every_way(mixed(seed), **settings)
        except InputError as error:
            if seed % 4 or not any(words in str(error) for words in REFUSALS):
                raise
            return "refused"
    return "satisfiable" if solutions else "unsatisfiable"


def main(first, count):
    tally = dict.fromkeys(["satisfiable", "unsatisfiable", "refused", "wrong"], 0)
    for seed in range(first, first + count):
        try:
            tally[check_seed(seed)] += 1
        except Exception as error:
            tally["wrong"] += 1
            print(f"seed {seed}: {error!r}", *getattr(error, "__notes__", ()), flush=True)
    print(tally)
    return tally["wrong"] > 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
