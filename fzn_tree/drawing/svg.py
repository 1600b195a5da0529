"""A scene on a sheet, as SVG. It has no ids or style sheet, so several can share a web page."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from html import escape
from math import hypot

from fzn_tree.drawing import colours
from fzn_tree.drawing.scene import CHOSEN, MARKED, ROOT, UNUSED, Link, Node, Scene
from fzn_tree.drawing.sheet import Sheet

SMALLEST_FONT = 7.0
LETTER_WIDTH = 0.6  # of the font's size
LONGEST_LABEL = 16  # letters; the tooltip has the rest
MOST_LABELS_OUTSIDE = 60
MOST_NODES = 3000  # of one role, past which they show by their links alone
CAPTION_FONT = 13


def svg(scene: Scene, sheet: Sheet) -> str:
    return "\n".join(Painter(scene, sheet).lines()) + "\n"


def text(label: str) -> str:
    """XML has no way to write most control characters."""
    return escape(
        "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in label)
    )


class Painter:
    def __init__(self, scene: Scene, sheet: Sheet) -> None:
        self.scene, self.sheet = scene, sheet
        self.points, self.radius = sheet.points, sheet.radius
        self.stroke = max(1.2, min(2.5, self.radius / 3))
        self.letters = min(LONGEST_LABEL, max(len(node.label) for node in scene.nodes)) or 1
        self.font = min(13, 1.15 * self.radius, 1.75 * self.radius / (LETTER_WIDTH * self.letters))
        self.is_inside = self.font >= SMALLEST_FONT
        used = sum(node.role != UNUSED for node in scene.nodes)
        self.is_outside = not self.is_inside and used <= MOST_LABELS_OUTSIDE
        self.labels_unused = self.is_inside or len(scene.nodes) <= MOST_LABELS_OUTSIDE
        if self.is_outside:
            self.font, self.radius = 11, min(self.radius, 8)
        elif not self.is_inside:
            self.radius = min(self.radius, 6)

    def lines(self) -> Iterator[str]:
        scene, sheet = self.scene, self.sheet
        overhang = self.is_outside * LETTER_WIDTH * self.font * self.letters / 2
        side = max(overhang, (LETTER_WIDTH * CAPTION_FONT * len(scene.caption) - sheet.width) / 2)
        width, height = sheet.width + 2 * side, sheet.height + 20 * bool(scene.caption)
        size = f'width="{width:.0f}" height="{height:.0f}"'
        yield (
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} '
            f'viewBox="{-side:.0f} 0 {width:.0f} {height:.0f}" text-anchor="middle" '
            f'font-family="Helvetica, Arial, sans-serif" font-size="{self.font:.1f}">'
        )
        yield f'<rect x="{-side:.0f}" {size} fill="white"/>'
        if unused := "".join(self.segment(link) for link in scene.links if link.group is None):
            style = f'stroke="{colours.UNUSED_LINE}" stroke-width="{self.stroke / 2.5:.1f}"'
            yield f'<path class="unused" {style} d="{unused}"/>'
        yield from self.nodes(UNUSED)
        yield from self.links()
        for role in (CHOSEN, MARKED, ROOT):
            yield from self.nodes(role)
        if scene.caption:
            where = f'x="{sheet.width / 2:.0f}" y="{height - 10:.0f}" font-size="{CAPTION_FONT}"'
            yield f'<text {where} fill="{colours.TEXT}">{text(scene.caption)}</text>'
        yield "</svg>"

    def nodes(self, role: int) -> list[str]:
        places = [place for place, node in enumerate(self.scene.nodes) if node.role == role]
        if len(places) > MOST_NODES:
            return []
        return [self.node(self.scene.nodes[place], *self.points[place]) for place in places]

    def links(self) -> Iterator[str]:
        """One path for each style. Where groups share an edge, the earlier ones are wider."""
        strokes: dict[tuple[int, int, bool], list[str]] = defaultdict(list)
        arrows: dict[int, list[str]] = defaultdict(list)
        sharing: dict[frozenset[int], list[int]] = defaultdict(list)
        for link in reversed(self.scene.links):
            if link.group is None:
                continue
            above = sharing[frozenset((link.tail, link.head))]
            if link.group not in above:
                strokes[-len(above), link.group, link.is_dashed].append(self.segment(link))
                above.append(link.group)
            if link.is_directed and self.radius >= 4:
                arrows[link.group].append(self.arrow(link))
        for (depth, group, is_dashed), parts in sorted(strokes.items()):
            width = self.stroke * (1 - 2 * depth) / (1 + is_dashed)
            style = f'stroke="{colours.dark(group)}" stroke-width="{width:.1f}"'
            style += ' stroke-dasharray="5 4"' * is_dashed
            yield f'<path class="link" {style} d="{"".join(parts)}"/>'
        for group, parts in sorted(arrows.items()):
            yield f'<path fill="{colours.dark(group)}" d="{"".join(parts)}"/>'

    def segment(self, link: Link) -> str:
        (x, y), (u, v) = self.points[link.tail], self.points[link.head]
        return f"M{x:.1f} {y:.1f}L{u:.1f} {v:.1f}"

    def arrow(self, link: Link) -> str:
        """At the head's rim, if there is room between the two nodes."""
        (x, y), (u, v) = self.points[link.tail], self.points[link.head]
        rim, size = self.size_of(self.scene.nodes[link.head]), 3.4 * self.stroke
        length = hypot(u - x, v - y)
        if length < self.radius + rim + size:
            return ""
        dx, dy = (u - x) / length, (v - y) / length
        corners = ((rim, 0.0), (rim + size, 0.45 * size), (rim + size, -0.45 * size))
        points = (f"{u - dx * a - dy * b:.1f} {v - dy * a + dx * b:.1f}" for a, b in corners)
        return f"M{'L'.join(points)}Z"

    def size_of(self, node: Node) -> float:
        if node.role == ROOT:
            return max(5, 1.2 * self.radius)
        return max(2.5, self.radius) if node.role == MARKED else self.radius

    def node(self, node: Node, x: float, y: float) -> str:
        dark = colours.dark(node.group)
        fill, line, ink = {
            UNUSED: ("white", colours.UNUSED_LINE, colours.UNUSED_TEXT),
            CHOSEN: (colours.light(node.group), dark, colours.TEXT),
            MARKED: (dark, dark, "white" if self.is_inside else colours.TEXT),
            ROOT: (colours.ROOT_FILL, colours.ROOT_LINE, colours.TEXT),
        }[node.role]
        radius = self.size_of(node)
        style = f'fill="{fill}" stroke="{line}" stroke-width="{self.stroke * 0.6:.1f}"'
        parts = f"<title>{text(node.label)}</title>"
        parts += f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}" {style}/>'
        if (self.is_inside or self.is_outside) and (node.role != UNUSED or self.labels_unused):
            is_long = len(node.label) > LONGEST_LABEL
            label = text(node.label[: LONGEST_LABEL - 1] + "\u2026" if is_long else node.label)
            baseline = y + 0.35 * self.font if self.is_inside else y - radius - 4
            parts += f'<text x="{x:.1f}" y="{baseline:.1f}" fill="{ink}">{label}</text>'
        return f'<g class="node">{parts}</g>'
