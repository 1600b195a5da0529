"""Write an objective as a sum of penalties, from the model's unconditional linear rows."""

from __future__ import annotations

from fzn_tree.compile.objective.root_sums import RootSums
from fzn_tree.compile.views.handles import Handle
from fzn_tree.model.kinds.constraint import LINEAR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.compile.context import Context
    from fzn_tree.compile.objective.root_sums import Sum


class SumIndex:
    """The sums that hold a root. Only the constraints that are asked about are read."""

    def __init__(self, context: Context) -> None:
        self.model = context.posted()
        self.reader = RootSums(context)
        self.views = context.b.views_by_root()
        self.read: dict[int, list[Sum]] = {}  # by constraint

    def holding(self, root: Handle) -> list[Sum]:
        own: list[int] = [root] if root < self.model.flat.variable_count() else []
        numbers = self.model.occurrences(own + self.views.get(root, []))
        unread = [number for number in numbers if number not in self.read]
        self.read |= {number: [] for number in unread}
        for row in self.model.rows([LINEAR], False, unread):
            self.read[row.constraint] += self.reader.sums(row)
        return [entry for number in numbers for entry in self.read[number]]

    def longest_below(self, root: Handle, sign: int) -> Sum | None:
        """The longest that bounds sign * root from below, with no factor."""
        bounding = [entry for entry in self.holding(root) if entry[0].get(root) == -sign]
        return max(bounding, key=lambda entry: len(entry[0]), default=None)


def objective_sum(context: Context, root: Handle, sign: int) -> tuple[dict[int, int], int]:
    """Positive weights on keys, and a constant, such that sign * root >= their sum.

    Each term that is itself bounded by a sum is replaced by that sum's terms.
    """
    b = context.b
    if b.is_fixed(root):
        return {}, 0
    index = SumIndex(context)
    weights, constant = {root: sign}, 0
    seen, stack = {root}, [root]
    while stack:
        root = stack.pop()
        scale = abs(weights[root])
        found = None if b.is_boolean(root) else index.longest_below(root, weights[root] // scale)
        if found is None or any(other in seen for other in found[0] if other != root):
            continue
        del weights[root]
        constant -= scale * found[1]
        for other, weight in found[0].items():
            if other != root:
                weights[other] = weights.get(other, 0) + scale * weight
                if not b.is_boolean(other):
                    seen.add(other)
                    stack.append(other)
    penalties: dict[int, int] = {}
    for root, weight in weights.items():
        if weight < 0 and b.is_boolean(root):
            constant += weight  # weight * x = weight - weight * (not x)
        for key in b.keys([b.shifted(root, -1, 0) if weight < 0 else root]) if weight else ():
            penalties[key] = penalties.get(key, 0) + abs(weight)
    return penalties, constant
