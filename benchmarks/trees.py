"""The speed of tree(succ, L): against Choco, at scale, against the full pass, and by storage."""

import argparse
import tempfile
from pathlib import Path
from random import Random

from benchmarks.graphs import RANDOM_ARC, Graph, complete, flatzinc, grid, sparse
from benchmarks.partitions import choco, failures, ours
from benchmarks.processes import fastest
from benchmarks.solvers import FZN_TREE

FULL_PASS = ("--tree-filter", "dominators")


def against_choco() -> None:
    for name, graph in (
        ("4,500 nodes, out-degree 5", sparse(4500, 5, 1)),
        ("750 nodes, complete", complete(750)),
    ):
        peer = choco(graph)
        print(f"{name}: Choco {peer.seconds:.1f} s")
        for tree_filter in ("incremental", "dominators"):
            run = ours(graph, "--tree-filter", tree_filter, repeats=3)
            ratio = peer.seconds / run.seconds
            print(
                f"  {tree_filter} {run.seconds:.3f} s, {ratio:.1f}x faster, "
                f"{failures(run)} failures"
            )


def scale() -> None:
    for search in (RANDOM_ARC, "input_order, indomain_random", "first_fail, indomain_random"):
        runs = []
        for size in (100_000, 1_000_000):
            graph = sparse(size, 5, 1)
            runs.append(ours(graph, text=flatzinc(graph, search=search), repeats=2))
        small, large = runs
        print(
            f"out-degree 5, {search}: 100,000 nodes {small.seconds:.2f} s; 1,000,000 nodes "
            f"{large.seconds:.2f} s ({large.seconds / small.seconds:.1f}x), "
            f"{large.megabytes:.0f} MB, "
            f"{failures(large)} failures"
        )
    run = ours(complete(5000))
    print(
        f"5,000 nodes, complete: {run.seconds:.2f} s, {run.megabytes:.0f} MB, "
        f"{failures(run)} failures"
    )


def compare(name: str, graph: Graph, text: str = "", repeats: int = 3) -> None:
    quick, full = (ours(graph, *flags, text=text, repeats=repeats) for flags in ((), FULL_PASS))
    print(
        f"{name}: incremental {quick.seconds:.2f} s, dominators {full.seconds:.2f} s, time ratio "
        f"{quick.seconds / full.seconds:.3f}; failures {failures(quick)} and {failures(full)}",
        flush=True,
    )


def grids() -> None:
    compare("200 x 200 grid", grid(200), repeats=1)


def side_constraints() -> None:
    for name, graph, trees in (
        ("complete, L = 1", complete(300), "1..1"),
        ("complete, L = 150", complete(300), "150..150"),
        ("out-degree 3, all loops, L = 1", with_loops(sparse(3000, 3, 1)), "1..1"),
        ("out-degree 3, all loops, L = 40", with_loops(sparse(3000, 3, 1)), "40..40"),
        ("grid, all loops, L = 1", with_loops(grid(50)), "1..1"),
        (
            "path, all loops, L = 30",
            with_loops([[i - 1, i + 1][i == 0 :][: 2 - (i == 2999)] for i in range(3000)]),
            "30..30",
        ),
    ):
        compare(name, graph, flatzinc(graph, trees))
    for name, graph in (("grid", grid(7)), ("out-degree 4", sparse(60, 4, 2, loops=True))):
        text = flatzinc(graph, "1..2", "input_order, indomain_min", knapsack_equations(graph))
        compare(f"{name} with side constraints", graph, text)
        flags = ("--no-learning", "--no-cost-bounds")
        runs = [ours(graph, "-t", "2000", *flags, *more, text=text) for more in ((), FULL_PASS)]
        print(f"  without learning, failures in 2 s: {failures(runs[0])} and {failures(runs[1])}")


def with_loops(graph: Graph) -> Graph:
    return [sorted({node, *heads}) for node, heads in enumerate(graph)]


def random_tree(graph: Graph, random: Random) -> dict[int, int]:
    """The successors in a spanning tree, grown from the first potential root that all reach."""
    for root in (node for node, heads in enumerate(graph) if node in heads):
        tree = {root: root}
        while arcs := [
            (tail, head)
            for tail, heads in enumerate(graph)
            for head in heads
            if tail not in tree and head in tree
        ]:
            tree.update([random.choice(arcs)])
        if len(tree) == len(graph):
            return tree
    raise ValueError("the graph has no spanning tree")


def knapsack_equations(graph: Graph) -> str:
    """Equations on the last successors that only search can meet, so it backtracks heavily."""
    random = Random(1)
    nodes = range(len(graph) - 14, len(graph))
    weights = [2 * random.randint(500, 1000) for _ in nodes]
    planted = random_tree(graph, random)
    total = sum(w * planted[node] for w, node in zip(weights, nodes, strict=True))
    names = ",".join(f"s{node}" for node in nodes)
    return f"var 0..1: odd;\nconstraint int_lin_eq({[*weights, 3]}, [{names},odd], {total + 3});\n"


def storage() -> None:
    for tree_filter, size in (("incremental", 2000), ("dominators", 500)):
        for share in (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1):
            graph = sparse(size, round(share * size), 1)
            lists, matrix = (
                ours(
                    graph, "--tree-filter", tree_filter, "--graph-storage", kind, repeats=3
                ).seconds
                for kind in ("list", "matrix")
            )
            print(
                f"{tree_filter}, {size} nodes, density {share}: matrix / list {matrix / lists:.2f}"
            )


def enumeration() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for size in (5, 6, 7):
            path = Path(scratch, "all.fzn")
            path.write_text(flatzinc(complete(size), search="input_order, indomain_min"))
            run = fastest([FZN_TREE, "-a", path], 1, weigh=True)
            count = run.stdout.count("----------")
            each = 1e6 * run.seconds / count
            print(
                f"{count} forests: {run.seconds:.2f} s, {each:.1f} us each, {run.megabytes:.0f} MB"
            )


def main() -> None:
    parts = {
        f.__name__: f for f in (against_choco, scale, grids, side_constraints, storage, enumeration)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; all by default")
    for name in parser.parse_args().parts or parts:
        if name not in parts:
            parser.error(f"unknown part {name}")
        parts[name]()


if __name__ == "__main__":
    main()
