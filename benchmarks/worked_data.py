"""Write the large data files of the worked models."""

import argparse
import heapq
import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from random import Random
from typing import NamedTuple

MODELS = Path(__file__).resolve().parents[1] / "models"
SEED = 1
PER_LINE = 16
Point = tuple[int, int]
Line = tuple[int, int]


def array(items: Iterable[object], per_line: int = PER_LINE) -> str:
    words = [str(item) for item in items]
    lines = (", ".join(words[at : at + per_line]) for at in range(0, len(words), per_line))
    return "[\n  " + ",\n  ".join(lines) + "]"


def matrix(rows: Sequence[Sequence[object]], per_line: int = 1) -> str:
    words = [", ".join(map(str, row)) for row in rows]
    lines = (" | ".join(words[at : at + per_line]) for at in range(0, len(words), per_line))
    return "[|\n  " + " |\n  ".join(lines) + " |]"


def braces(items: Iterable[object]) -> str:
    return "{" + array(items)[1:-1] + "}"


def coordinates(points: list[Point]) -> dict[str, object]:
    return {"x": array(x for x, _ in points), "y": array(y for _, y in points)}


def wind_farm(nodes: int, random: Random) -> dict[str, object]:
    """Staggered rows of turbines, with some places left empty, and two substations among them."""
    substations, along, across, per_row = 2, 700, 900, 14
    rows = math.ceil(nodes / per_row)
    places = [
        (
            along * column + along // 2 * (row % 2) + random.randint(0, 120),
            across * row + random.randint(0, 120),
        )
        for row in range(rows)
        for column in range(per_row)
    ]
    turbines = sorted(random.sample(places, nodes - substations), key=places.index)
    middle = across * (rows // 2) - across // 2
    stations = [(along * per_row * quarter // 4, middle) for quarter in (1, 3)]
    return {
        "substations": substations,
        "turbines": len(turbines),
        "turbines_per_cable": 7,
        "longest_cable": 2200,
        **coordinates(stations + turbines),
    }


def vehicle_routes(nodes: int, random: Random) -> dict[str, object]:
    """Two customers in three live in one of five towns, and the others anywhere."""
    towns = [(random.randint(-400, 400), random.randint(-400, 400)) for _ in range(5)]
    points = []
    for customer in range(nodes):
        (x, y), spread = (random.choice(towns), 50) if customer % 3 else ((0, 0), 250)
        dx, dy = (sum(random.randint(-spread, spread) for _ in range(2)) for _ in range(2))
        points.append((x + dx, y + dy))
    parcels = [random.randint(1, 15) for _ in points]
    capacity = 100
    return {
        "customers": nodes,
        "vans": math.ceil(sum(parcels) / (capacity - max(parcels))),
        "capacity": capacity,
        "parcels": array(parcels),
        **coordinates(points),
    }


def squared(one: Point, other: Point) -> int:
    return (one[0] - other[0]) ** 2 + (one[1] - other[1]) ** 2


def streets(points: list[Point]) -> list[Line]:
    """The relative neighbourhood graph, which is connected, planar and sparse."""
    apart = [[squared(one, other) for other in points] for one in points]
    return [
        (one, other)
        for one, other in itertools.combinations(range(len(points)), 2)
        if all(
            max(pair) >= apart[one][other] for pair in zip(apart[one], apart[other], strict=True)
        )
    ]


def feeding(points: list[Point], lines: list[Line], sources: int) -> dict[int, tuple[int, int]]:
    """The parent and the source of each bus that the first buses reach, by shortest paths."""
    fed: dict[int, tuple[int, int]] = {}
    queue = [(0, bus, bus, bus) for bus in range(sources)]
    while queue:
        length, bus, parent, source = heapq.heappop(queue)
        if bus not in fed:
            fed[bus] = parent, source
            for other in (sum(line) - bus for line in lines if bus in line):
                step = math.isqrt(squared(points[bus], points[other]))
                heapq.heappush(queue, (length + step, other, bus, source))
    return fed


def power_grid(nodes: int, random: Random) -> dict[str, object]:
    """A storm takes lines that are in use, at peak demand. Each transformer has just enough
    capacity for one way of feeding every bus without them."""
    sources, faults, rating = 8, 12, 100
    points = [(750 + 1500 * (at % 4), 1000 + 2000 * (at // 4)) for at in range(sources)]
    points += [(random.randrange(6000), random.randrange(4000)) for _ in range(nodes - sources)]
    demand = [0] * sources + [10 * random.randint(2, 20) for _ in range(nodes - sources)]
    lines = streets(points)
    before = feeding(points, lines, sources)
    closed = [line for line in lines if any(before[bus][0] == sum(line) - bus for bus in line)]
    sound = lines
    for line in random.sample(closed, len(closed)):
        rest = [other for other in sound if other != line]
        if len(lines) - len(sound) < faults and len(feeding(points, rest, sources)) == nodes:
            sound = rest
    after = feeding(points, sound, sources)
    peaks = [sum(demand[bus] for bus in after if after[bus][1] == at) for at in range(sources)]
    capacity = [rating * math.ceil(peak / rating) for peak in peaks] + [0] * (nodes - sources)
    names = [f"T{bus + 1}" if bus < sources else f"B{bus + 1 - sources}" for bus in range(nodes)]
    return {
        "BUS": braces(names),
        "demand": array(demand),
        "capacity": array(capacity),
        "lines": len(lines),
        "ends": matrix([[names[bus] for bus in line] for line in lines], 7),
        "closed_now": braces(at for at, line in enumerate(lines, 1) if line in closed),
        "faulty": braces(at for at, line in enumerate(lines, 1) if line not in sound),
    }


def wildlife_corridor(nodes: int, random: Random) -> dict[str, object]:
    """Land is dear near four towns, and twenty parcels are reserves."""
    side = math.isqrt(nodes)
    parcels = [(row, column) for row in range(side) for column in range(side)]
    towns, reserves = random.sample(parcels, 4), random.sample(parcels, 20)

    def price(parcel: Point) -> int:
        premium = sum(400 // (8 + squared(parcel, town)) for town in towns)
        return 0 if parcel in reserves else min(99, random.randint(5, 30) + premium)

    rows = [[f"{price((row, column)):2}" for column in range(side)] for row in range(side)]
    return {"rows": side, "columns": side, "price": matrix(rows)}


class Worked(NamedTuple):
    generate: Callable[[int, Random], dict[str, object]]
    nodes: int

    @property
    def name(self) -> str:
        return self.generate.__name__

    @property
    def model(self) -> Path:
        return MODELS / f"{self.name}.mzn"

    @property
    def data(self) -> Path:
        return MODELS / f"{self.name}_large.dzn"

    def text(self) -> str:
        values = self.generate(self.nodes, Random(SEED))
        lines = (f"{name} = {value};\n" for name, value in values.items())
        return "% Generated by `python -m benchmarks.worked_data`.\n" + "".join(lines)


WORKED = [
    Worked(wind_farm, 92),
    Worked(vehicle_routes, 80),
    Worked(power_grid, 300),
    Worked(wildlife_corridor, 400),
]


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    for worked in WORKED:
        worked.data.write_text(worked.text())
        print(worked.data)


if __name__ == "__main__":
    main()
