"""How a linear programme, in integers or in doubles, takes part in the search.

It acts only when asked for a decision, and so at a fixpoint of all else. It then first queues
itself for as many steps as it needs, and the search can pause between any two.
"""

from cython import void
from cython.cimports.fzn_tree.engine.engine import Engine
from cython.cimports.fzn_tree.engine.propagator import RELAXATION, Brancher
from cython.cimports.fzn_tree.engine.store import TRUE, Atom
from cython.cimports.fzn_tree.relaxation.linear.simplex import Simplex
from cython.cimports.libc.math import INFINITY


class LpDriver(Brancher):
    """`tamper`, if set, may change the duals of each solve; tests show that this does no harm."""

    def __init__(self, engine: Engine, simplex: Simplex) -> None:
        self.engine, self.simplex = engine, simplex
        self.root_objective, self.root_solution = -INFINITY, {}

    def statistics(self) -> dict[str, int]:
        return {
            "lpSolves": self.simplex.solves,
            "lpIterations": self.simplex.iterations,
            "lpRows": self.simplex.row_count,
            "lpColumns": self.simplex.column_count,
            "lpRefutations": self.refutations,
        }

    def is_broken(self) -> bool:
        return self.failures >= MOST_FAILURES  # noqa: F821 (the .pxd declares it)

    def post(self) -> void:
        self.priority = RELAXATION

    def queue_step(self) -> void:
        """In place of a decision, for which an empty one stands."""
        self.engine.schedule(self.number)
        self.decision = Atom(TRUE, 0)
