"""Scenes as Graphviz source."""

from __future__ import annotations

from collections.abc import Iterator

from fzn_tree.drawing import colours
from fzn_tree.drawing.scene import ROOT, UNUSED, Link, Node, Scene
from fzn_tree.drawing.sheet import Sheet

MOST_NODES_FOR_NEATO = 500
POINTS_PER_RADIUS = 18  # of Graphviz's own circles
NODE = (
    f'shape=circle style=filled fillcolor="{colours.light(0)}" color="{colours.dark(0)}" '
    "fontname=Helvetica margin=0.03"
)
ROLES = {
    ROOT: f'shape=doublecircle fillcolor="{colours.ROOT_FILL}" color="{colours.ROOT_LINE}"',
    UNUSED: f'fillcolor=white color="{colours.UNUSED_LINE}" fontcolor="{colours.UNUSED_TEXT}"',
}
EDGE = f'color="{colours.dark(0)}" penwidth=2 len=0.9'
UNUSED_EDGE = f'color="{colours.UNUSED_LINE}" penwidth=1 arrowsize=0.6 len=1.8 weight=0.2'


def dot(scenes: list[Scene], sheet: Sheet | None = None) -> str:
    """With a sheet there is one scene, and its nodes are pinned."""
    size = sum(len(scene.nodes) for scene in scenes)
    layout = f"layout={'neato' if size <= MOST_NODES_FOR_NEATO else 'sfdp'} overlap=false"
    lines = [f"{'layout=neato inputscale=72' if sheet else layout} outputorder=edgesfirst"]
    lines += [f"node [{NODE}]", f"edge [{EDGE}]"]
    for number, scene in enumerate(scenes):
        lines += statements(scene, f"g{number}_", sheet)
    return "digraph solution {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def statements(scene: Scene, prefix: str, sheet: Sheet | None) -> Iterator[str]:
    for place, node in enumerate(scene.nodes):
        pin = ""
        if sheet:
            (x, y), scale = sheet.points[place], POINTS_PER_RADIUS / sheet.radius
            pin = f' pos="{x * scale:.1f},{(sheet.height - y) * scale:.1f}!"'
        label = node.label.replace("\\", "\\\\").replace('"', '\\"')
        yield f'{prefix}{place} [label="{label}" {node_style(node)}{pin}]'
    for link in sorted(scene.links, key=lambda link: link.group is not None):  # the chosen on top
        yield f"{prefix}{link.tail} -> {prefix}{link.head} [{link_style(link)}]"


def node_style(node: Node) -> str:
    if node.role in ROLES or not node.group:
        return ROLES.get(node.role, "")
    return f'fillcolor="{colours.light(node.group)}" color="{colours.dark(node.group)}"'


def link_style(link: Link) -> str:
    style = "dir=none " * (not link.is_directed) + "style=dashed " * link.is_dashed
    if link.group is None:
        return style + UNUSED_EDGE
    return style + (f'color="{colours.dark(link.group)}"' if link.group else "")
