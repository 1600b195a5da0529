"""Seeded digraphs for the tree benchmarks, and their FlatZinc. Nodes count from 0."""

from collections.abc import Sequence
from random import Random

Graph = list[Sequence[int]]
RANDOM_ARC = "random_order, indomain_random"


def sparse(size: int, degree: int, seed: int, loops: bool = False) -> Graph:
    """Each node has `degree` successors, one of them an earlier node in a random order.

    The first node of that order is a potential root that all can reach. With `loops`, any other
    node may draw itself as well.
    """
    if degree >= size:
        return complete(size)
    random = Random(seed)
    order = random.sample(range(size), size)
    graph: Graph = [()] * size
    for place, node in enumerate(order):
        heads = {order[random.randrange(place)] if place else node}
        while len(heads) < degree:
            head = random.randrange(size)
            if loops or head != node:
                heads.add(head)
        graph[node] = sorted(heads)
    return graph


def complete(size: int) -> Graph:
    return [range(size)] * size


def grid(side: int) -> Graph:
    """Node 0, in a corner, is the one potential root."""
    steps = ((-1, 0), (0, -1), (0, 1), (1, 0))
    graph: Graph = [
        [(i + di) * side + j + dj for di, dj in steps if 0 <= i + di < side and 0 <= j + dj < side]
        for i in range(side)
        for j in range(side)
    ]
    graph[0] = [0, *graph[0]]
    return graph


def domain(heads: Sequence[int]) -> str:
    if isinstance(heads, range):
        return f"{heads[0]}..{heads[-1]}"
    return "{" + ",".join(map(str, heads)) + "}"


def flatzinc(graph: Graph, trees: str = "", search: str = RANDOM_ARC, more: str = "") -> str:
    size = len(graph)
    names = ",".join(f"s{node}" for node in range(size))
    return "".join(f"var {domain(heads)}: s{node};\n" for node, heads in enumerate(graph)) + (
        f"var {trees or f'1..{size}'}: trees;\n"
        f"array [1..{size}] of var int: succ :: output_array([0..{size - 1}]) = [{names}];\n"
        f"constraint fzntree_partition(succ, trees, 0);\n{more}"
        f"solve :: int_search(succ, {search}, complete) satisfy;\n"
    )


def is_partition(graph: Graph, succ: list[int]) -> bool:
    if len(succ) != len(graph) or any(j not in heads for j, heads in zip(succ, graph, strict=True)):
        return False
    ahead = succ
    for _ in range(len(succ).bit_length()):
        ahead = [ahead[node] for node in ahead]
    return all(succ[node] == node for node in ahead)
