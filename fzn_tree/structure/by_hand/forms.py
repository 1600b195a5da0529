"""Find the connectivity that a model writes by hand, and add the graph constraints that follow."""

from __future__ import annotations

from fzn_tree.errors import ConstraintError
from fzn_tree.model.canonical.canonical_model import CanonicalModel
from fzn_tree.structure.by_hand import prefilter as kinds
from fzn_tree.structure.by_hand.facts import Facts
from fzn_tree.structure.by_hand.restatement import Restatement

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from fzn_tree.model.flat_model import FlatModel


def restate(model: FlatModel, signs: list[str], skipped: Iterable[int] = ()) -> Restatement | None:
    """Look for the forms that there are signs of, in all constraints but those `skipped`."""
    canonical = CanonicalModel(model, skipped=skipped)
    if not canonical.is_well_formed:
        raise ConstraintError("a constraint does not fit its signature")
    to = Restatement(Facts(canonical))
    if kinds.LABELS in signs:
        from fzn_tree.structure.by_hand.floods import find_floods
        from fzn_tree.structure.by_hand.implications import Implications
        from fzn_tree.structure.by_hand.matrices import find_matrices
        from fzn_tree.structure.by_hand.successors import find_successors

        implications = Implications(to.facts)
        if implications.has_named_root:  # such parents also flood, but the forest says more
            find_successors(to, implications)
        if not to.reports:
            find_floods(to, implications)
            find_successors(to, implications)
        find_matrices(to, implications)
    if kinds.FLOWS in signs:
        from fzn_tree.structure.by_hand.flows import find_flows

        find_flows(to)
    if kinds.VISITS in signs:
        from fzn_tree.structure.by_hand.visits import find_visits

        find_visits(to)
    return to if to.reports else None
