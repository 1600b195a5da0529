"""What a poster may use, and what it leaves behind for cost recognition, search and drawing."""

from __future__ import annotations

from fzn_tree.compile.views.builder import Builder
from fzn_tree.compile.views.sums import Sums
from fzn_tree.engine.terms import Literal, negation
from fzn_tree.errors import ConstraintError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sized

    from fzn_tree.compile.records.float_record import FloatRecord
    from fzn_tree.compile.records.graph_record import GraphRecord
    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.options import Options
    from fzn_tree.search.plan import Hook


class Context:
    def __init__(self, model: FlatModel, options: Options) -> None:
        self.b = Builder(model)
        self.sums = Sums(self.b)
        self.options = options
        self.post = self.b.engine.post
        # Of the constraint being posted.
        self.name = ""
        self.strength = ""
        self.defined = -1  # the variable of its `defines_var`, if it has one

        self.graphs: list[GraphRecord] = []
        self.absorbed = b""  # by constraint: whether it became a view or a shared literal
        self.idle_constraints: Callable[[], set[int]] = set  # those that a relaxation leaves out
        self.are_floats_idle = False  # if so, it leaves out all floats too
        self.may_probe = False  # whether the linear relaxation may propagate to find rows
        self.set_members: dict[int, dict[int, Literal]] = {}  # by set variable and element
        self.on_restart: list[Hook] = []
        self.floats: FloatRecord | None = None  # made by the first poster that needs it
        self.unions: dict[tuple[Literal, ...], Literal] = {}

    def union(self, lits: list[Literal]) -> Literal:
        """At the root: a positive literal for "one of these holds", the same one each time."""
        members = tuple(sorted(lits))
        if members not in self.unions:
            result = self.unions[members] = self.b.new_literal()
            for lit in lits:
                self.b.imply(lit, result)
            self.b.clause([negation(result), *lits])
        return self.unions[members]


def require_same_length(*arrays: Sized) -> None:
    lengths = [len(array) for array in arrays]
    if len(set(lengths)) > 1:
        raise ConstraintError(f"its arrays have unequal lengths {', '.join(map(str, lengths))}")
