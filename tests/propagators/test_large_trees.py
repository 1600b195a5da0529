"""Sizes past CACHED_NODES, where the filter prefetches and random order draws ahead."""

import json
import random
import re

import pytest

from benchmarks.graphs import flatzinc, is_partition, sparse
from tests.commands import fzn_tree, statistics
from tests.harness.models import compile_text

SIZE = 51_000


def listed(output):
    return json.loads(re.search(r"\[.*\]", output)[0])


def test_a_large_sparse_graph_is_partitioned_without_a_failure():
    graph = sparse(SIZE, 3, 1)
    output = fzn_tree("-s", text=flatzinc(graph)).stdout
    assert is_partition(graph, listed(output))
    assert statistics(output)["failures"] == "0"


def ladder(size):
    """Its witness paths are too long for the small table of labels."""
    return [
        sorted({max(i - 2, 0), i ^ 1, min(i + 2, size - 2 + i % 2)} - {i or -1})
        for i in range(size)
    ]


@pytest.mark.parametrize(
    "make", [lambda size: sparse(size, 2, 2), ladder], ids=["random", "ladder"]
)
def test_the_filters_agree_on_a_large_graph_through_decisions_and_backtracks(make):
    rng = random.Random(1)
    text = flatzinc(make(SIZE))
    problems = [compile_text(text, tree_filter=name) for name in ("incremental", "dominators")]
    searchers = [problem.plan.searcher for problem in problems]
    for searcher in searchers:
        searcher.run(0)
    b = problems[0].builder
    for step in range(40):
        node = rng.randrange(SIZE)
        for searcher in searchers:
            if step % 10 == 9:
                searcher.backtrack(step // 10)
        if not b.is_fixed(node):
            lit = rng.choice(b.choices(node))[1]
            assert all(searcher.step(lit, 0) for searcher in searchers)
    assert b.store.level > 0
    quick, full = ([problem.builder.values(node) for node in range(SIZE)] for problem in problems)
    assert quick == full


def test_random_order_on_a_long_array_is_even_and_skips_nothing_after_a_failure():
    """Of each pair, the first to be chosen becomes 1. Choosing a trap fails."""
    pairs, traps = SIZE // 2, range(SIZE, SIZE + 200)
    names = ", ".join(f"x{i}" for i in range(traps.stop))
    lines = [f"var 0..1: x{i};" for i in range(traps.stop)]
    lines += [f"var 0..1: y{i};" for i in traps]
    lines.append(
        f"array [1..{traps.stop}] of var int: x :: output_array([1..{traps.stop}]) = [{names}];"
    )
    sums = [(f"x{2 * i}", f"x{2 * i + 1}") for i in range(pairs)]
    sums += [(f"x{i}", f"y{i}") for i in traps]
    lines += [f"constraint int_lin_le([1, 1], [{one}, {other}], 1);" for one, other in sums]
    lines += [f"constraint int_le(x{i}, y{i});" for i in traps]
    lines.append("solve :: int_search(x, random_order, indomain_max, complete) satisfy;")
    output = fzn_tree("-s", "--no-learning", text="\n".join(lines)).stdout
    values = listed(output)
    assert int(statistics(output)["failures"]) == len(traps)
    assert sum(values) == pairs
    for start in range(0, SIZE, SIZE // 5):
        assert 0.45 < sum(values[start : start + SIZE // 5 : 2]) / (pairs // 5) < 0.55
