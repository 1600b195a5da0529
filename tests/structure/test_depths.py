"""A depth limit that is read from a resource holds in every solution, and some solution meets it."""

import pytest

from fzn_tree.flatzinc.reader import read
from fzn_tree.model.canonical.canonical_model import CanonicalModel
from fzn_tree.structure.depths import depth_limits
from fzn_tree.structure.recognition import recognise
from tests.commands import solutions

FOREST = """include "tree_partition.mzn"; set of int: N = 1..5;
    array[N] of var N: up :: add_to_output; var 1..2: trees; constraint tree(up, trees);
    array[N] of var 0..7: at;"""
PAIRS = "forall(i, j in N where i != j)"
RULES = {
    "up[1] = 1 /\\ at[1] = 5 /\\ forall(i in 2..5)(at[i] = at[up[i]] + 1)": 2,
    f"{PAIRS}(up[i] = j -> at[i] >= at[j] + 3)": 2,
    f"{PAIRS}(up[i] = j -> at[i] <= at[j] - 2 - (i + j) mod 2)": 3,
    f"{PAIRS}(up[i] = j -> at[i] >= at[j] + 3 * (i + j != 5))": None,
    "forall(i, j in 1..4 where i != j)(up[i] = j -> at[i] >= at[j] + 3)": None,
}


def depth(parents, node):
    return 0 if parents[node] == node + 1 else 1 + depth(parents, parents[node] - 1)


@pytest.mark.parametrize("rule", RULES, ids=range(len(RULES)))
def test_the_limit_is_that_of_the_deepest_solution(minizinc, rule):
    model = f"{FOREST} constraint {rule};"
    network = recognise(CanonicalModel(read(minizinc.flatten(model).encode(), "model.fzn")))
    limits = depth_limits(network, network.graphs[0])
    assert max(limits, default=None) == RULES[rule]
    if limits:
        shown = solutions(minizinc(model, "-a"))
        forests = [
            list(map(int, text[text.index("[") + 1 : text.index("]")].split(","))) for text in shown
        ]
        deepest = [max(depth(parents, node) for parents in forests) for node in range(5)]
        assert max(deepest) == max(limits)
        assert all(found <= limit for found, limit in zip(deepest, limits, strict=True))
