"""Fit positions to a page, with one scale for both axes, and size the nodes to their spacing."""

from __future__ import annotations

from math import dist, inf

from fzn_tree.drawing.scene import Point

SHORTEST_SIDE, LONGEST_SIDE = 560, 1000  # pixels, for the longer side of the drawing
SMALLEST_RADIUS, LARGEST_RADIUS = 1.5, 15.0
RADIUS_SHARE = 0.25  # of the usual distance to the nearest node
PIXELS_APART = 60  # that distance, where the page allows
SAMPLES = 80


class Sheet:
    """`points` are in pixels from the top left corner."""

    def __init__(self, positions: list[Point]) -> None:
        xs, ys = ([p[axis] / 2 for p in positions] for axis in (0, 1))  # halves cannot overflow
        left, top = min(xs), max(ys)
        span = max(max(xs) - left, top - min(ys)) or 1.0
        shares = [((x - left) / span, (top - y) / span) for x, y in zip(xs, ys, strict=True)]
        gap = spacing(shares)
        side = min(LONGEST_SIDE, max(SHORTEST_SIDE * min(1, 0.25 / gap), PIXELS_APART / gap))
        self.radius = max(SMALLEST_RADIUS, min(LARGEST_RADIUS, RADIUS_SHARE * gap * side))
        margin = 2 * self.radius + 12
        self.points = [(margin + x * side, margin + y * side) for x, y in shares]
        self.width, self.height = (max(p[axis] for p in self.points) + margin for axis in (0, 1))


def spacing(points: list[Point]) -> float:
    """The median distance from a node to the nearest at another place, in a sample."""
    places = sorted(set(points))
    sample = places[:: len(places) // SAMPLES + 1]
    nearest = sorted(min(dist(place, other) or inf for other in places) for place in sample)
    return min(1.0, nearest[len(nearest) // 2])
