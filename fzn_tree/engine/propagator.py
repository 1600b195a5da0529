"""What a propagator provides, and how it subscribes to changes."""

from cython import bint, void
from cython.cimports.fzn_tree.engine.store import (
    NO_TAG,
    NONE,
    Lit,
    Var,
    Watch,
    minus,
    propagator_target,
    unsigned_index,
)
from cython.cimports.fzn_tree.numeric import i32, i64


class Rule:
    """Linear lower bounds on one variable, the *cases*, of which at least one holds."""


class Propagator:
    """The engine sets `store`, calls `post` once at the root, and then queues the propagator.

    One that only adds strength may set `is_expensive` by the end of `post`. The engine then leaves
    it out while resting, and before the first solution; `notify` is still called.
    """

    def post(self) -> void:
        """Set `priority` and subscribe."""

    def propagate(self) -> bint:
        """Infer what follows; return False on a conflict.

        Every earlier change has been notified by now. A propagator is woken by its own
        changes too, so it need not reach its fixpoint in one call.
        """
        return True

    def notify(self, tag: i32, detail: i64) -> bint:
        """Hear of a change that was subscribed to with a tag; return whether to be queued.

        `detail` is the literal that became true, or how far the bound rose. Infer nothing here.
        """
        return True

    def explain(self, payload: i32, at: i32, needed: i64) -> void:
        """Name the atoms behind a lazy reason. They must have held before trail position `at`.

        If the inference raised a lower bound, it is enough that they imply the bound `needed`.
        """
        raise NotImplementedError(f"{type(self).__name__} gave a lazy reason")

    def explain_shift(self, payload: i32, at: i32) -> Var:
        """Where a lazy bound is `target >= source + k`, name the atoms that make it so.

        They must imply it whatever the bounds of the two. Returns the source, or else NONE.
        """
        return NONE

    def describe(self, target: Var, rule: Rule) -> bint:
        """Fill in the rule by which the lower bound of `target` now rises; False if there is none.

        Name true atoms under which every solution meets one of its cases. With such rules the
        engine skips to the end of a propagation that converges slowly. `target` is any variable
        that moved while this propagator ran, even one it knows only through a literal.
        """
        return False

    def watch_literal(self, lit: Lit, tag: i32 = NO_TAG) -> void:
        if self.store.is_free(lit):
            self.store.watch(lit, Watch(tag, propagator_target(self.number)))

    def watch_lb(self, var: Var, tag: i32 = NO_TAG) -> void:
        if not self.store.is_fixed(var):
            self.store.bound_watches[var].push_back(Watch(tag, propagator_target(self.number)))

    def watch_bounds(self, var: Var, tag: i32 = NO_TAG) -> void:
        self.watch_lb(var, tag)
        self.watch_lb(minus(var), tag)

    def watch_values(self, var: Var, tag: i32 = NO_TAG) -> void:
        """Wake when an encoded variable loses a value."""
        self.store.value_watches[unsigned_index(var)].push_back(
            Watch(tag, propagator_target(self.number))
        )

    def watch_fixing(self, var: Var, tag: i32 = NO_TAG) -> void:
        self.store.fix_watches[unsigned_index(var)].push_back(
            Watch(tag, propagator_target(self.number))
        )


class Brancher(Propagator):
    """A source of decisions. It is posted like a propagator, so it can follow the changes."""

    def choose(self) -> bint:
        """At a fixpoint, set `decision` to an unassigned atom; False if there is none to give.

        One that must propagate first queues itself, and sets the literal TRUE.
        """
        return False
