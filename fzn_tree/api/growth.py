"""A quick tree, for a time limit that comes before the search has one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from heapq import heappop, heappush
from math import inf


def grow(
    root: int, arcs: list[tuple[int, int, int]], is_directed: bool, gains: Mapping[int, float]
) -> tuple[set[int], list[int]]:
    """Keep joining the nearest node that gains more than its shortest path from the tree costs.

    An arc is a tail, a head and a weight. Returns the nodes, and the places of the arcs used.
    """
    leaving = defaultdict(list)
    for place, (tail, head, weight) in enumerate(arcs):
        for start, end in [(tail, head)] if is_directed else [(tail, head), (head, tail)]:
            leaving[start].append((end, max(weight, 0) + int(max(-gains[end], 0)), place))
    nodes, used = {root}, []
    distances: dict[int, int] = {root: 0}
    ways: dict[int, tuple[int, int]] = {}  # the node and the arc before each, on its path
    heap = [(0, root)]
    while heap:
        distance, node = heappop(heap)
        if distance > distances[node]:
            continue
        if node not in nodes and gains[node] > distance:
            while node not in nodes:
                nodes.add(node)
                distances[node] = 0
                heappush(heap, (0, node))
                node, place = ways[node]
                used.append(place)
            continue
        for head, weight, place in leaving[node]:
            if distance + weight < distances.get(head, inf):
                distances[head], ways[head] = distance + weight, (node, place)
                heappush(heap, (distance + weight, head))
    return nodes, used
