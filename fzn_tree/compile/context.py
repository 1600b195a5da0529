"""What a poster may use, and what it leaves behind for cost recognition, search and drawing."""

from __future__ import annotations

from fzn_tree.compile.builder import Builder
from fzn_tree.compile.sums import Sums
from fzn_tree.errors import ConstraintError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sized
    from typing import Any

    from fzn_tree.compile.float_record import FloatRecord
    from fzn_tree.compile.graph_record import GraphRecord
    from fzn_tree.options import Options

TRUE, FALSE = 0, 1  # the constant literals


class Context:
    def __init__(self, model: Any, options: Options) -> None:
        self.b: Any = Builder(model)
        self.sums: Any = Sums(self.b)
        self.options = options
        self.post = self.b.engine.post
        # Of the constraint being posted.
        self.name = ""
        self.strength = ""

        self.graphs: list[GraphRecord] = []
        # root: (weight, literal) pairs that add up to it; kept only while `sums.log` is
        self.expansions: dict[int, list[tuple[int, int]]] = {}
        self.set_members: dict[int, dict[int, int]] = {}  # set variable: element: literal
        self.on_restart: list[tuple[Any, ...]] = []
        self.floats: FloatRecord | None = None  # made by the first poster that needs it

    def expand(self, handle: int, terms: list[tuple[int, int]]) -> None:
        """Note that a handle equals a sum of weights times literals."""
        scale, root, offset = self.b.parts(handle)
        if self.sums.log is not None and scale in (1, -1):
            terms = [*terms, (-offset, TRUE)]
            self.expansions.setdefault(root, [(weight * scale, lit) for weight, lit in terms])


def require_same_length(*arrays: Sized) -> None:
    lengths = [len(array) for array in arrays]
    if len(set(lengths)) > 1:
        raise ConstraintError(f"its arrays have unequal lengths {', '.join(map(str, lengths))}")
