"""Generate three suites for `benchmarks.race`: regions, Hamiltonian paths and tours."""

import argparse
import itertools
import json
import shutil
from pathlib import Path
from random import Random

INSTANCES = 10


def regions(number: int, random: Random) -> dict[str, object]:
    """Grow random regions, and reveal three cells of each."""
    side, count = 8 + number // 2, 5 + number // 2
    cells = list(itertools.product(range(side), repeat=2))
    owner = {cell: region for region, cell in enumerate(random.sample(cells, count), 1)}
    while len(owner) < len(cells):
        row, column = cell = random.choice(list(owner))
        down, right = random.choice(((0, 1), (1, 0), (0, -1), (-1, 0)))
        if 0 <= row + down < side and 0 <= column + right < side:
            owner.setdefault((row + down, column + right), owner[cell])
    members = [[cell for cell in cells if owner[cell] == r] for r in range(1, count + 1)]
    shown = {cell for group in members for cell in random.sample(group, min(3, len(group)))}
    clue = [owner[cell] * (cell in shown) for cell in cells]
    return {"side": side, "size": [len(group) for group in members], "clue": clue}


def hamiltonian(number: int, random: Random) -> dict[str, object]:
    """A hidden path, and random edges up to a mean degree of 3.5."""
    nodes = 60 + 30 * number
    order = [1, *random.sample(range(2, nodes), nodes - 2), nodes]
    edges = {frozenset(pair) for pair in itertools.pairwise(order)}
    while len(edges) < 1.75 * nodes:
        edges.add(frozenset(random.sample(order, 2)))
    tails, heads = zip(*sorted(map(sorted, edges)), strict=True)
    return {"nodes": nodes, "from": tails, "to": heads}


def tour(number: int, random: Random) -> dict[str, object]:
    return {axis: [random.randrange(1000) for _ in range(50)] for axis in "xy"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    for generate in (regions, hamiltonian, tour):
        name = generate.__name__
        folder = args.folder / name
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copy(Path(__file__).with_name("models") / f"{name}.mzn", folder)
        rows = []
        for number in range(INSTANCES):
            data = generate(number, Random(f"{args.seed} {number}"))
            (folder / f"{number}.json").write_text(json.dumps(data))
            rows.append(f"{name}-{number}\t{name}.mzn\t{number}.json\t-\n")
        (folder / "suite.tsv").write_text("".join(rows))
        print(folder / "suite.tsv")


if __name__ == "__main__":
    main()
