"""What a poster may use, and what it leaves behind for cost recognition, search and drawing."""

from __future__ import annotations

from fzn_tree.compile.views.builder import Builder
from fzn_tree.compile.views.sums import Sums
from fzn_tree.engine.terms import Literal, negation
from fzn_tree.errors import ConstraintError
from fzn_tree.model.kinds.signatures import calls_a_graph

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sized

    from fzn_tree.compile.linearisation.cut_graph import CutGraph
    from fzn_tree.compile.records.float_record import FloatRecord
    from fzn_tree.compile.records.graph_record import GraphRecord
    from fzn_tree.compile.views.handles import Handle
    from fzn_tree.model.canonical.canonical_model import CanonicalModel
    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.options import Options
    from fzn_tree.search.plan import Hook
    from fzn_tree.structure.by_hand.forest import Forest

MOST_SPLIT_SIZE = 300_000  # parts in all; the simplex would be too slow on more


class Context:
    def __init__(self, model: FlatModel, options: Options) -> None:
        self.b = Builder(model)
        self.sums = Sums(self.b)
        self.sums.has_subtotals = not calls_a_graph(model.names)  # a graph's costs have bounds
        self.options = options
        self.canonical_model: CanonicalModel | None = None
        self.post = self.b.engine.post
        # Of the constraint being posted.
        self.name = ""
        self.number = -1  # and its number
        self.strength = ""
        self.defined = -1  # the variable of its `defines_var`, if it has one

        self.graphs: list[GraphRecord] = []
        self.starts: list[Handle] = []  # of the tasks on resources
        self.absorbed = b""  # by constraint: whether it became a view or a shared literal
        self.idle_constraints: Callable[[], set[int]] = set  # those that a relaxation leaves out
        self.are_floats_idle = False  # if so, it leaves out all floats too
        self.forests: dict[int, Forest] = {}  # those written by hand, by constraint
        self.spanning_trees: list[CutGraph] = []  # whose arcs only the linear relaxation holds
        self.may_probe = False  # whether the linear relaxation may propagate to find rows
        self.set_members: dict[int, dict[int, Literal]] = {}  # by set variable and element
        self.on_restart: list[Hook] = []
        self.floats: FloatRecord | None = None  # made by the first poster that needs it
        self.unions: dict[tuple[Literal, ...], Literal] = {}
        self.splits: list[tuple[Literal, list[Literal], bool]] = []
        self.split_size = 0

    def canonical(self) -> CanonicalModel:
        """Made when a reader first asks for it."""
        if self.canonical_model is None:
            from fzn_tree.model.canonical.canonical_model import CanonicalModel

            self.canonical_model = CanonicalModel(self.b.model)
        return self.canonical_model

    def posted(self) -> CanonicalModel:
        """The constraints that the views do not hold already, each on its own variables."""
        from itertools import compress, count

        from fzn_tree.model.canonical.canonical_model import CanonicalModel

        return CanonicalModel(self.b.model, False, compress(count(), self.absorbed))

    def note_split(self, whole: Literal, parts: list[Literal], is_exact: bool = True) -> None:
        """For the linear relaxation: the parts add up to the whole, or else to at least that."""
        self.split_size += len(parts)
        if self.split_size <= MOST_SPLIT_SIZE:
            self.splits.append((whole, parts, is_exact))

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
