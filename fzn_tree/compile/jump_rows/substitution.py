"""Replace the integers that equations define, so that one move keeps those equations true."""

from __future__ import annotations

from fzn_tree.compile.jump_rows.forms import add_to
from fzn_tree.compile.views.handles import Handle

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.compile.jump_rows.forms import Sum
    from fzn_tree.compile.views.builder import Builder

MOST_GROWTH = 2  # new terms for each that there was


def substitute(b: Builder, sums: list[Sum]) -> None:
    """The equation stays, as the bounds of the integer that it defined."""
    uses: dict[int, dict[int, None]] = {}  # by root: the numbers of its sums, in order
    tested = set()
    for number, own in enumerate(sums):
        for feature in own.terms:
            if isinstance(feature, int):
                uses.setdefault(feature, {})[number] = None
            else:
                tested.add(feature[0])
        for feature in own.waiver[0] if own.waiver else ():
            tested.add(feature if isinstance(feature, int) else feature[0])
    room = MOST_GROWTH * sum(len(own.terms) for own in sums)
    for own in sums:
        if own.low != own.high or own.waiver:
            continue
        roots = [
            root
            for root, weight in own.terms.items()
            if isinstance(root, int) and abs(weight) == 1 and root not in tested
        ]
        root = pivot(b, own, roots, uses)
        if root is None or (growth := (len(uses[root]) - 1) * (len(own.terms) - 2)) > room:
            continue
        room -= growth
        sign, total = own.terms[root], own.high
        for other_number in uses.pop(root):
            other = sums[other_number]
            if other is not own and root in other.terms:
                factor = -sign * other.terms[root]
                add_to(other.terms, factor, own.terms)
                other.low, other.high = other.low + factor * total, other.high + factor * total
                for feature in own.terms:
                    if isinstance(feature, int) and feature != root:
                        uses[feature][other_number] = None
        del own.terms[root]
        ends = [total - sign * end for end in (b.lb(Handle(root)), b.ub(Handle(root)))]
        own.low, own.high = min(ends), max(ends)


def pivot(b: Builder, own: Sum, roots: list[int], uses: dict[int, dict[int, None]]) -> int | None:
    """The root that the model defines here, or else a lone or widest integer."""
    if own.defined in roots:
        return own.defined
    widths = sorted((b.ub(Handle(root)) - b.lb(Handle(root)), root) for root in roots)
    if widths and widths[-1][0] > 1 and (len(widths) == 1 or widths[-1][0] > widths[-2][0]):
        return widths[-1][1]
    return None
