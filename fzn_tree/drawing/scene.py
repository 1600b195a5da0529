"""What a picture shows: nodes and links, each with its part in the solution."""

from __future__ import annotations

from dataclasses import dataclass, field

Point = tuple[float, float]  # y grows upward

UNUSED, CHOSEN, MARKED, ROOT = range(4)  # a node's roles; a terminal is marked


@dataclass(slots=True)
class Node:
    """A `group` is a route, a district or a branch, and has a colour of its own."""

    label: str
    role: int = UNUSED
    group: int = 0


@dataclass(slots=True)
class Link:
    """The ends are places in the scene's nodes. An unused link has no group."""

    tail: int
    head: int
    group: int | None = None
    is_directed: bool = False
    is_dashed: bool = False


@dataclass
class Scene:
    nodes: list[Node]
    links: list[Link] = field(default_factory=list)
    caption: str = ""


def add_forest(scene: Scene, heads: dict[int, int], first_group: int = 0) -> int:
    """Colour each tree, or with fewer than three each branch at a root. Returns how many groups."""
    behind: dict[int, list[int]] = {node: [] for node in heads}
    roots: list[int] = []
    for node, head in heads.items():
        (roots if node == head else behind[head]).append(node)
    tops = roots if len(roots) > 2 else [node for root in roots for node in behind[root]]
    for group, top in enumerate(tops, first_group):
        members = [top]
        for node in members:
            members += behind[node]
            scene.nodes[node].role, scene.nodes[node].group = CHOSEN, group
            if heads[node] != node:
                scene.links.append(Link(node, heads[node], group, is_directed=True))
    for root in roots:
        scene.nodes[root].role = ROOT
    return len(tops)
