"""What a family of moves provides. Every move keeps the kind of its graph."""

from cython import address, bint, double, void
from cython.cimports.fzn_tree.local.arcs import Arcs
from cython.cimports.fzn_tree.local.evaluator import NOTHING, IncrementalEvaluator
from cython.cimports.fzn_tree.local.rng import percent, seeded
from cython.cimports.fzn_tree.numeric import i32, u64


class Moves:
    """Each `propose` is followed by `discard`, or by `stage` and then `confirm` or `discard`."""

    def __init__(self, evaluator: IncrementalEvaluator, size: i32, seed: u64) -> None:
        self.evaluator = evaluator
        self.size = size
        self.rng = seeded(seed)

    def reprice(self, pull: double) -> void:
        """Take the prices at which a unit of the guide costs `pull`."""

    def build(self) -> bint:
        """Start afresh, and stage the result. False if no start could be found."""
        raise NotImplementedError

    def load(self) -> void:
        """Start from the evaluator's inputs, and stage whatever must change to do so."""
        raise NotImplementedError

    def propose(self, allowance: double) -> double:
        """Draw a move. Returns its change in price, or infinity if it came to nothing.

        A move whose price passes the allowance will be discarded, so it need not be finished.
        """
        raise NotImplementedError

    def stage(self) -> i32:
        """Claim and release the move's slots."""
        raise NotImplementedError

    def confirm(self) -> bint:
        """Make the move, unless a check that was too dear to run sooner refuses it."""
        return True

    def discard(self) -> i32:
        return 0

    def priced_penalty(self) -> double:
        """The part of the evaluator's penalty that the prices already count."""
        return 0

    def suspect(self, arcs: Arcs) -> i32:
        """Now and then, a node to blame for a broken row; otherwise NOTHING."""
        if self.evaluator.now.broken and percent(address(self.rng), self.focus):
            return arcs.suspect(address(self.rng))
        return NOTHING
