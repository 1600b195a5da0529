"""Find the connectivity that a model writes by hand, and add the graph constraints that follow."""

from __future__ import annotations

from fzn_tree.structure.by_hand import signs as kinds
from fzn_tree.structure.by_hand.facts import Facts
from fzn_tree.structure.by_hand.restatement import Restatement

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.flat_model import FlatModel


def restate(model: FlatModel, signs: list[str]) -> Restatement | None:
    """Look for the forms that there are signs of."""
    to = Restatement(Facts(model))
    if kinds.LABELS in signs:
        from fzn_tree.structure.by_hand.floods import find_floods
        from fzn_tree.structure.by_hand.matrices import find_matrices
        from fzn_tree.structure.by_hand.rises import Rises
        from fzn_tree.structure.by_hand.successors import find_successors

        rises = Rises(to.facts)
        if rises.named_by:  # parents with a named root also flood, but the forest says more
            find_successors(to, rises)
        if not to.reports:
            find_floods(to, rises)
            find_successors(to, rises)
        find_matrices(to, rises)
    if kinds.FLOWS in signs:
        from fzn_tree.structure.by_hand.flows import find_flows

        find_flows(to)
    if kinds.VISITS in signs:
        from fzn_tree.structure.by_hand.visits import find_visits

        find_visits(to)
    return to if to.reports else None
