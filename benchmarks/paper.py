"""Rerun Table 1 and Figure 3 of Fages and Lorca (CP 2011), with the incremental filter and Choco.

Writes table-1.md and figure-3.svg. Times are of whole processes.
"""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from statistics import mean

from benchmarks.graphs import Graph, complete, domain, sparse
from benchmarks.partitions import choco, ours
from benchmarks.processes import Run

# (nodes, out-degree): the paper's (seconds, percent solved) for its four methods
PAPER_TABLE = {
    (50, 5): ("1.1, 80", "0.5, 100", "0, 100", "0, 100"),
    (50, 20): ("0.1, 100", "1.3, 100", "0, 100", "0, 100"),
    (50, 50): ("0.1, 100", "1.2, 100", "0, 100", "0, 100"),
    (150, 5): ("2.6, 60", "4.5, 100", "0, 100", "0, 100"),
    (150, 20): ("3.1, 80", "11.3, 100", "0, 100", "0, 100"),
    (150, 50): ("0.6, 87", "25.3, 100", "0.1, 100", "0.2, 100"),
    (150, 150): ("2.8, 100", "-, 0", "0.3, 100", "1.4, 100"),
    (300, 5): ("0.1, 20", "51.6, 100", "0.1, 100", "0, 100"),
    (300, 20): ("0.4, 47", "-, 0", "0.2, 100", "0.3, 100"),
    (300, 50): ("1.7, 53", "-, 0", "0.5, 100", "1, 100"),
    (300, 300): ("17.7, 77", "-, 0", "2.4, 100", "30, 100"),
}
# The largest graphs that the paper's text reports solved in 60 s and in 120 s.
PAPER_POINTS = {
    "out-degree 5": {"original": (300, 350), "new filter": (4500, 5900)},
    "complete": {"original": (125, 160), "new filter": (750, 900)},
}


def decomposition(graph: Graph, seed: int, limit: float) -> Run:
    """Section 3.1 on our engine, without learning as in the paper."""
    size = len(graph)
    lines = [
        f"var {domain(heads)}: s{i}; var 0..{size - 1}: r{i};" for i, heads in enumerate(graph)
    ]
    for i, heads in enumerate(graph):
        for j in heads:
            lines.append(f"var bool: b{i}_{j}; constraint int_eq_reif(s{i}, {j}, b{i}_{j});")
            lines += [f"constraint int_lt_imp(r{j}, r{i}, b{i}_{j});"] * (i != j)
    loops = [f"b{i}_{i}" for i, heads in enumerate(graph) if i in heads]
    names = ",".join(f"s{i}" for i in range(size))
    lines += [
        f"var 1..{size}: trees;",
        f"constraint bool_lin_eq({[1] * len(loops)}, [{','.join(loops)}], trees);",
        f"array [1..{size}] of var int: succ :: output_array([0..{size - 1}]) = [{names}];",
        "solve :: int_search(succ, random_order, indomain_random, complete) satisfy;",
    ]
    return ours(graph, "--no-learning", "-r", str(seed), text="\n".join(lines), limit=limit)


def method(*flags: str) -> Callable[[Graph, int, float], Run]:
    return lambda graph, seed, limit: ours(graph, "-r", str(seed), *flags, limit=limit)


METHODS: dict[str, Callable[[Graph, int, float], Run]] = {
    "decomposition": decomposition,
    "original": method("--tree-filter", "original"),
    "matrix": method("--tree-filter", "dominators", "--graph-storage", "matrix"),
    "list": method("--tree-filter", "dominators", "--graph-storage", "list"),
    "incremental": method(),
    "Choco": lambda graph, seed, limit: choco(graph, limit),
}


def table(graphs: int, limit: float) -> str:
    lines = [
        f"Mean seconds on the solved graphs, and percent solved: {graphs} graphs a row, "
        f"{limit:g} s each. The paper's figures (60 s each) are in brackets.\n",
        f"| n | out-degree | {' | '.join(METHODS)} |",
        "|---" * (2 + len(METHODS)) + "|",
    ]
    for (size, degree), paper in PAPER_TABLE.items():
        cells = []
        for column, (name, run) in enumerate(METHODS.items()):
            print(f"table: {size} nodes, out-degree {degree}, {name}", file=sys.stderr, flush=True)
            runs = [
                run(sparse(size, degree, seed, loops=True), seed, limit) for seed in range(graphs)
            ]
            times = [one.seconds for one in runs if not one.killed]
            cell = f"{f'{mean(times):.2f}' if times else '-'}, {100 * len(times) / graphs:.0f}"
            cells.append(f"{cell} ({paper[column]})" if column < len(paper) else cell)
        lines.append(f"| {size} | {degree} | {' | '.join(cells)} |")
    return "\n".join(lines) + "\n"


def curve(family: str, name: str, limit: float) -> dict[int, float]:
    """Grow the graph until the next size would pass the limit."""
    times: dict[int, float] = {}
    size, largest = 50, 5000 if family == "complete" else 1_000_000
    while size <= largest and max(times.values(), default=0) < limit / 3:
        print(f"figure: {family}, {name}, {size} nodes", file=sys.stderr, flush=True)
        run = METHODS[name](
            complete(size) if family == "complete" else sparse(size, 5, 1), 1, limit
        )
        if run.killed:
            break
        times[size] = run.seconds
        size = size * 3 // 2 if family == "complete" else 2 * size
    return times


def figure(limit: float, path: Path) -> None:
    import matplotlib.pyplot as plot

    plot.rcParams["svg.fonttype"] = "none"
    page, panels = plot.subplots(1, 2, figsize=(10, 4), sharey=True, layout="constrained")
    for panel, (family, points) in zip(panels, PAPER_POINTS.items(), strict=True):
        for name in list(METHODS)[1:]:
            times = curve(family, name, limit)
            panel.loglog(list(times), list(times.values()), marker=".", label=name)
        for (name, sizes), marker in zip(points.items(), "x+", strict=True):
            panel.loglog(sizes, (60, 120), "k:", marker=marker, label=f"paper, {name}")
        panel.set(title=family, xlabel="nodes")
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("seconds")
    page.legend(*panels[0].get_legend_handles_labels(), loc="outside right center")
    page.savefig(path, metadata={"Date": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="2 graphs a row, 2 s each")
    parser.add_argument("--seconds", type=float, default=60, help="the limit for one run")
    parser.add_argument("--output", type=Path, default=Path("docs/paper"))
    args = parser.parse_args()
    graphs, limit = (2, 2) if args.quick else (30, args.seconds)
    args.output.mkdir(parents=True, exist_ok=True)
    (args.output / "table-1.md").write_text(table(graphs, limit))
    figure(limit, args.output / "figure-3.svg")


if __name__ == "__main__":
    main()
