"""A capacitated tree and a tour on large sparse graphs: time to a first solution, and peak memory.

The folder receives a suite.tsv, which `benchmarks.race` can also run.
"""

import argparse
import heapq
import json
import math
import shutil
import sys
import tempfile
from pathlib import Path
from random import Random

from benchmarks.entrants import solve
from benchmarks.memory import flatten
from benchmarks.processes import measure
from benchmarks.results import verify_all
from benchmarks.scoring import VERIFIED
from benchmarks.solvers import FZN_TREE, solver_options
from benchmarks.suites import Instance, read_suite

SIDE = 10_000
Point = tuple[int, int]


def scatter(nodes: int, random: Random) -> list[Point]:
    return [(random.randrange(SIDE), random.randrange(SIDE)) for _ in range(nodes)]


def candidates(points: list[Point], planted: list[set[int]], arcs: int) -> dict[str, object]:
    """Each node's arcs: those of a planted solution, and then to its nearest."""
    near, metres = [], []
    for node, point in enumerate(points):
        distance = [round(math.dist(point, other)) for other in points]
        rest = (head for head in range(len(points)) if head != node and head not in planted[node])
        nearest = heapq.nsmallest(arcs - len(planted[node]), rest, key=distance.__getitem__)
        heads = sorted([*planted[node], *nearest])
        near.append([head + 1 for head in heads])
        metres.append([distance[head] for head in heads])
    return {"n": len(points), "k": arcs, "near": near, "metres": metres}


def capacitated_tree(nodes: int, arcs: int, random: Random) -> dict[str, object]:
    """Every site may link to the centre, so the star is a solution."""
    points = [(SIDE // 2, SIDE // 2), *scatter(nodes - 1, random)]
    demand = [0, *(random.randint(1, 9) for _ in points[1:])]
    planted = [set(), *({0} for _ in points[1:])]
    return candidates(points, planted, arcs) | {"demand": demand, "capacity": 100}


def tour(nodes: int, arcs: int, random: Random) -> dict[str, object]:
    """The planted tour sweeps the square in strips, up one and down the next."""
    points = scatter(nodes, random)
    width = SIDE / math.sqrt(nodes / 2)

    def place(node: int) -> tuple[int, int]:
        strip = int(points[node][0] / width)
        return strip, points[node][1] * (-1 if strip % 2 else 1)

    order = sorted(range(nodes), key=place)
    planted: list[set[int]] = [set() for _ in points]
    for tail, head in zip(order, [*order[1:], order[0]], strict=True):
        planted[tail].add(head)
        planted[head].add(tail)
    return candidates(points, planted, arcs)


def write_suite(folder: Path, nodes: int, arcs: int, seed: int) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    rows = []
    for generate in (capacitated_tree, tour):
        name, model = f"{generate.__name__}-{nodes}", f"sparse_{generate.__name__}.mzn"
        shutil.copy(Path(__file__).with_name("models") / model, folder)
        (folder / f"{name}.json").write_text(json.dumps(generate(nodes, arcs, Random(seed))))
        rows.append(f"{name}\t{model}\t{name}.json\t-\n")
    (folder / "suite.tsv").write_text("".join(rows))
    return folder / "suite.tsv"


def run(instance: Instance, seconds: float, scratch: Path) -> bool:
    """Whether a solution was found and verified. A second run weighs the solver alone."""
    answer = solve(instance, [*solver_options("fzn-tree", scratch), "-f"], seconds)
    flat = flatten(instance, "fzn-tree", scratch)
    alone = measure([FZN_TREE, "-f", "-t", f"{1000 * seconds:.0f}", flat], weigh=True)
    verify_all([instance], {instance.name: {"fzn-tree": answer}}, "gecode", 1)
    found = answer.status
    if answer.first_solution is not None:
        found += (
            f", first solution after {answer.first_solution:.2f} s, "
            f"last {answer.objective:.0f} ({answer.verdict})"
        )
    flattening = answer.statistics.get("flatTime", math.nan)
    print(f"{instance.name}: {found}; {alone.megabytes:.0f} MB; flattening {flattening:.1f} s")
    return answer.verdict == VERIFIED and alone.status == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--nodes", type=int, default=1000)
    parser.add_argument("--arcs", type=int, default=20, help="candidate arcs a node")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    if not 2 <= args.arcs < args.nodes:
        parser.error("--arcs must be at least 2, and less than --nodes")
    instances = read_suite(write_suite(args.folder, args.nodes, args.arcs, args.seed))
    with tempfile.TemporaryDirectory() as scratch:
        solved = [run(instance, args.seconds, Path(scratch)) for instance in instances]
    return 0 if all(solved) else 1


if __name__ == "__main__":
    sys.exit(main())
