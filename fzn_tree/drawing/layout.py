"""Positions for a graph that has none."""

from __future__ import annotations

import subprocess

from fzn_tree.drawing.scene import Point

Arc = tuple[int, int]

GRAPHVIZ_SECONDS = 3
LEAST_HEIGHT, MOST_HEIGHT = 0.45, 0.9  # of a forest, as a share of its width


def by_graphviz(size: int, arcs: list[Arc]) -> list[Point] | None:
    """None if Graphviz is missing, fails or is slow. It sees only numbers."""
    body = " ".join([*map(str, range(size)), *(f"{tail}--{head}" for tail, head in arcs)])
    source = f"strict graph {{ overlap=false; node [shape=circle label=x]; {body} }}"
    try:
        done = subprocess.run(
            ["neato", "-Tplain"],
            input=source,
            capture_output=True,
            text=True,
            timeout=GRAPHVIZ_SECONDS,
        )
        rows = (line.split() for line in done.stdout.splitlines() if line.startswith("node "))
        points = {int(row[1]): (float(row[2]), float(row[3])) for row in rows}
        return [points[node] for node in range(size)]
    except (OSError, subprocess.TimeoutExpired, LookupError, ValueError):
        return None


def in_layers(size: int, arcs: list[Arc], roots: list[int]) -> list[Point]:
    """Hang a spanning forest from the roots, or from the centre of a piece that has none.

    Each leaf gets a column, and each other node stands over the middle of its leaves. Linear time.
    """
    neighbours: list[list[int]] = [[] for _ in range(size)]
    for tail, head in arcs:
        neighbours[tail].append(head)
        neighbours[head].append(tail)
    columns, depths, widths = [0.0] * size, [-1] * size, [0] * size
    width = 0
    for place, start in enumerate([*roots, *range(size)]):
        if depths[start] >= 0:
            continue
        parents = search(neighbours, start if place < len(roots) else centre(neighbours, start))
        for node, parent in reversed(parents.items()):
            widths[node] = widths[node] or 1
            widths[parent] += widths[node] * (node != parent)
        free = {}  # by node: the first column that its children have not taken
        for node, parent in parents.items():
            depths[node] = depths[parent] + 1
            if node == parent:
                free[node], width = width, width + widths[node]
            else:
                free[node], free[parent] = free[parent], free[parent] + widths[node]
            columns[node] = free[node] + widths[node] / 2
    layers = max(depths) or 1
    step = max(1, LEAST_HEIGHT * width / max(layers, 3))
    step = min(step, max(MOST_HEIGHT * width, 8) / layers)
    return [(column, -step * depth) for column, depth in zip(columns, depths, strict=True)]


def search(neighbours: list[list[int]], root: int) -> dict[int, int]:
    """The parent of each node, in breadth-first order. The root is its own."""
    parents, queue = {root: root}, [root]
    for node in queue:
        for other in neighbours[node]:
            if other not in parents:
                parents[other] = node
                queue.append(other)
    return parents


def centre(neighbours: list[list[int]], start: int) -> int:
    """The middle of a longest path, if the piece is a tree."""
    parents = search(neighbours, next(reversed(search(neighbours, start))))
    path = [next(reversed(parents))]
    while parents[path[-1]] != path[-1]:
        path.append(parents[path[-1]])
    return path[len(path) // 2]
