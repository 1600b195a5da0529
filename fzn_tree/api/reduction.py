"""Replace weights of any size by small ones on fewer arcs, and lose no optimality.

Rounding could make a dearer partition look cheapest. Instead, exact prices discard the arcs that
a cheapest partition does not need, and give the rest weights up to the number of nodes. A toll on
the loops meets the number of trees; that is exact because the least cost is convex in that number.
All this holds only while the partition and its number of trees are the sole constraints.
"""

from __future__ import annotations

from bisect import bisect_right, insort
from dataclasses import dataclass
from random import Random

from fzn_tree.api.cut_prices import SINK, Arcs, CutPrices

TIE_BREAK_BITS = 20


@dataclass(frozen=True)
class Reduction:
    """A cheapest partition into `trees` under `rows` costs `optimum` in the original weights."""

    rows: list[dict[int, int]]
    trees: int
    optimum: int


@dataclass(frozen=True)
class Point:
    """The least cost with a number of trees, and a toll under which no other number is cheaper."""

    trees: int
    cost: int
    toll: int


def reduce(weights: list[dict[int, int]], counts: range) -> Reduction | None:
    """None if no number in `counts` is possible. Every node must reach a loop."""
    scale = (len(weights) + 1) << TIE_BREAK_BITS
    curve = CostCurve(without_ties(weights, scale))
    free = curve.probe(0)
    allowed = [trees for trees in range(len(weights) + 1) if trees in counts]
    place = bisect_right(allowed, free.trees)
    nearest = [free.trees] if free.trees in counts else allowed[max(place - 1, 0) : place + 1]
    points = [point for trees in nearest if (point := curve.at(trees, free))]
    if not points:
        return None
    best = min(points, key=lambda point: point.cost)
    tight = curve.prices(best.toll, loop_surcharge=0).tight_arcs()
    # The cost bound is attached only to a sum that has a term for most nodes.
    rows = [{head: cycles + 1 for head, cycles in row.items()} for row in tight]
    return Reduction(rows, best.trees, best.cost // scale)


def without_ties(weights: list[dict[int, int]], scale: int) -> list[dict[int, int]]:
    """Ties would leave many arcs to search. The noise on a partition adds up to below `scale`."""
    noise = Random(0).getrandbits
    return [
        {head: weight * scale + noise(TIE_BREAK_BITS) for head, weight in row.items()}
        for row in weights
    ]


class CostCurve:
    """The least cost as a function of the number of trees."""

    def __init__(self, weights: list[dict[int, int]]) -> None:
        # With weights this much larger, a surcharge of 1 on each loop shows in the remainder.
        self.scale = scale = len(weights) + 1
        self.loops = {node: row[node] for node, row in enumerate(weights) if node in row}
        self.rows: list[Arcs] = [
            sorted([(weight * scale, head) for head, weight in row.items() if head != tail])
            for tail, row in enumerate(weights)
        ]
        self.steepest = 1 + sum(max(row.values()) - min(row.values()) for row in weights)

    def prices(self, toll: int, loop_surcharge: int) -> CutPrices:
        rows = self.rows.copy()
        for node, weight in self.loops.items():
            rows[node] = rows[node].copy()
            insort(rows[node], ((weight + toll) * self.scale + loop_surcharge, SINK))
        return CutPrices(rows)

    def probe(self, toll: int) -> Point:
        """Of the cheapest points under a toll, the one with fewest trees."""
        total, trees = divmod(sum(self.prices(toll, loop_surcharge=1).prices), self.scale)
        return Point(trees, total - toll * trees, toll)

    def at(self, trees: int, known: Point) -> Point | None:
        """Close in on a number of trees by the slope of the chord between two points around it."""
        if trees == known.trees:
            return known
        if trees < known.trees:
            few, many = self.probe(self.steepest), known
        else:
            few, many = known, self.probe(-self.steepest)
        while few.trees < trees < many.trees:
            toll = (few.cost - many.cost) // (many.trees - few.trees)
            point = self.probe(toll)
            if point.trees <= few.trees:  # the curve is straight between the two
                return Point(trees, few.cost - toll * (trees - few.trees), toll)
            few, many = (point, many) if point.trees <= trees else (few, point)
        return next((point for point in (few, many) if point.trees == trees), None)
