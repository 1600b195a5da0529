"""Write a suite of network problems that the field suite does not hold, for `benchmarks.race`."""

import argparse
import itertools
import json
import math
import shutil
from pathlib import Path
from random import Random

MODELS = Path(__file__).with_name("models") / "variants"
SIDE = 1000
NEAREST = 5


def sites(count: int, random: Random) -> dict[str, object]:
    points = [(SIDE // 2, SIDE // 2)]
    points += [(random.randrange(SIDE), random.randrange(SIDE)) for _ in range(count - 1)]
    distance = [[math.ceil(math.dist(one, other)) for other in points] for one in points]
    angle = [math.atan2(y - SIDE // 2, x - SIDE // 2) for x, y in points]
    sweep = [0, *sorted(range(1, count), key=angle.__getitem__)]
    due = [0] * count
    for tail, head in itertools.pairwise(sweep):
        due[head] = due[tail] + distance[tail][head]
    near = [sorted(range(count), key=row.__getitem__)[1 : NEAREST + 1] for row in distance]
    pairs = [(site, other) for site in range(count) for other in near[site]]
    edges = sorted({(min(pair), max(pair)) for pair in [*pairs, *itertools.pairwise(sweep)]})
    return {
        "n": count,
        "distance": distance,
        "demand": [random.randint(1, 9) for _ in points],
        "prize": [random.randint(1, 100) for _ in points],
        "due": due,
        "m": len(edges),
        "tail": [tail + 1 for tail, _ in edges],
        "head": [head + 1 for _, head in edges],
    }


def write_suite(folder: Path, count: int, seed: int) -> Path:
    shutil.copytree(MODELS, folder, dirs_exist_ok=True)
    (folder / "sites.json").write_text(json.dumps(sites(count, Random(seed))))
    names = sorted(path.stem for path in MODELS.glob("*.mzn") if path.stem != "sites")
    rows = [f"{name}-{count}\t{name}.mzn\tsites.json\t-\n" for name in names]
    (folder / "suite.tsv").write_text("".join(rows))
    return folder / "suite.tsv"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--sites", type=int, default=60)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    if args.sites <= NEAREST:
        parser.error(f"--sites must be more than {NEAREST}")
    print(write_suite(args.folder, args.sites, args.seed))


if __name__ == "__main__":
    main()
