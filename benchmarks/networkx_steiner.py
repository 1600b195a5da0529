"""Compare steiner_tree with NetworkX's approximations, for cost and time, and print a table."""

import argparse
import re
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import mean, median
from time import perf_counter

import networkx
from networkx.algorithms.approximation import steiner_tree as approximate

import fzn_tree
from benchmarks.suites import Instance, read_suite

METHODS = ("mehlhorn", "kou")
OURS = "fzn-tree"


@dataclass
class Answer:
    cost: int
    seconds: float
    is_proven: bool = False


def read_graph(path: Path) -> tuple[networkx.Graph, list[int]]:
    """From the data of a Steiner suite. Of parallel edges the lightest stays."""
    try:
        items = dict(re.findall(r"(\w+)\s*=([^;]*);", re.sub(r"%.*", "", path.read_text())))
        tails, heads, weights, terminals = (
            numbers(items[name]) for name in ("tail", "head", "weight", "terminals")
        )
        edges = sorted(zip(tails, heads, weights, strict=True), key=lambda edge: -edge[2])
    except (OSError, KeyError, ValueError) as error:
        raise SystemExit(f"{path}: expected tail, head, weight and terminals: {error!r}") from None
    graph = networkx.Graph()
    graph.add_weighted_edges_from(edges)
    return graph, terminals


def numbers(text: str) -> list[int]:
    spans = re.findall(r"(-?\d+)(?:\s*\.\.\s*(-?\d+))?", text)
    return [number for low, high in spans for number in range(int(low), int(high or low) + 1)]


def checked_cost(
    graph: networkx.Graph, terminals: list[int], edges: Iterable[tuple[object, ...]]
) -> int:
    tree = networkx.Graph(list(edges))
    tree.add_nodes_from(terminals)
    if not (networkx.is_tree(tree) and all(graph.has_edge(*edge) for edge in tree.edges)):
        raise ValueError("it is not a tree of the graph that joins the terminals")
    return sum(graph.edges[edge]["weight"] for edge in tree.edges)


def compare(instance: Instance, seconds: float, methods: list[str]) -> dict[str, Answer]:
    """Each is timed from the NetworkX graph to its answer."""
    graph, terminals = read_graph(instance.files[-1])
    calls: dict[str, Callable[[], fzn_tree.Subgraph]] = {
        OURS: partial(fzn_tree.steiner_tree, graph, terminals, time_limit=seconds),
        **{method: partial(approximate, graph, terminals, method=method) for method in methods},
    }
    answers = {}
    for name, call in calls.items():
        start = perf_counter()
        tree = call()
        taken = perf_counter() - start
        try:
            cost = checked_cost(graph, terminals, tree.edges)
            if name == OURS and not tree.bound <= (instance.optimum or cost) <= cost == tree.cost:
                raise ValueError(f"cost {tree.cost} and bound {tree.bound} miss {instance.value}")
        except ValueError as error:
            raise SystemExit(f"{instance.name}: {name} is wrong: {error}") from None
        answers[name] = Answer(cost, taken, name == OURS and tree.optimal)
    return answers


def summary(name: str, answers: list[Answer], bests: list[float]) -> str:
    excesses = [answer.cost / best - 1 for answer, best in zip(answers, bests, strict=True)]
    times = [answer.seconds for answer in answers]
    counts = f"{excesses.count(0)} | {sum(answer.is_proven for answer in answers)}"
    costs = f"{mean(excesses):.2%} | {max(excesses):.2%}"
    return f"| {name} | {counts} | {costs} | {median(times):.3f} s | {sum(times):.1f} s |"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="+", type=Path, help="suite files of Steiner trees")
    parser.add_argument("--seconds", type=float, default=10, help="fzn-tree's limit for each")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=["mehlhorn"])
    parser.add_argument("--only", default="", help="only instances whose name holds this")
    args = parser.parse_args()
    if not 0 < args.seconds < float("inf"):
        parser.error("--seconds must be a positive number")
    if missing := [str(path) for path in args.suites if not path.is_file()]:
        parser.error(f"no such file: {', '.join(missing)}")
    instances = [i for path in args.suites for i in read_suite(path) if args.only in i.name]
    if not instances:
        parser.error("no instance is selected")
    names = [OURS, *args.methods]
    print(f"| Instance | Published | {' | '.join(f'{name} | Seconds' for name in names)} |")
    print(f"|---|--:|{'--:|--:|' * len(names)}")
    rows, bests = [], []
    for instance in instances:
        rows.append(compare(instance, args.seconds, args.methods))
        bests.append(min(instance.value or float("inf"), *(a.cost for a in rows[-1].values())))
        cells = [f"{a.cost:,}{'*' * a.is_proven} | {a.seconds:.3f}" for a in rows[-1].values()]
        published = "-" if instance.value is None else f"{instance.value:,.0f}"
        print(f"| {instance.name} | {published} | {' | '.join(cells)} |", flush=True)
    print(f"\n* proven optimal. Of {len(rows)} instances, against the best value known:\n")
    print("| Method | Reached | Proven | Mean excess | Worst excess | Median time | Total time |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for name in names:
        print(summary(name, [row[name] for row in rows], bests))
    return 0


if __name__ == "__main__":
    sys.exit(main())
