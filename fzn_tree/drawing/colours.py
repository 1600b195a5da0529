"""A colour for each group: dark for lines, and light behind a label."""

from colorsys import hls_to_rgb

FIRST = (
    "#1d4ed8", "#dc2626", "#15803d", "#9333ea", "#ea580c",
    "#0891b2", "#db2777", "#713f12", "#65a30d", "#334155",
)  # fmt: skip
GOLDEN_TURN = 0.381966  # keeps the hues of any number of groups apart
ROOT_FILL, ROOT_LINE = "#fbbf24", "#92400e"
UNUSED_LINE, UNUSED_TEXT = "#d1d5db", "#9ca3af"
TEXT = "#111827"


def dark(group: int) -> str:
    if group < len(FIRST):
        return FIRST[group]
    shares = hls_to_rgb(group * GOLDEN_TURN % 1, (0.28, 0.42, 0.55)[group % 3], 0.7)
    return "#" + "".join(f"{round(255 * share):02x}" for share in shares)


def light(group: int) -> str:
    return "#" + "".join(f"{(part + 2 * 255) // 3:02x}" for part in bytes.fromhex(dark(group)[1:]))
