"""The reductions that are made during the search, at the root, once a model has proved hard."""

from __future__ import annotations

from fzn_tree.compile.views.handles import Handle
from fzn_tree.solve.loading import post_additions

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator

    from fzn_tree.compile.context import Context
    from fzn_tree.engine.terms import Literal
    from fzn_tree.presolve.symmetry.breaking import SymmetryBreaking
    from fzn_tree.search.searcher import Searcher

WAIT, WAIT_PER_CONSTRAINT = 4_000_000, 500  # in work


class RootPresolve:
    """The search has had `work` before these start."""

    def __init__(self, context: Context, searcher: Searcher) -> None:
        self.context, self.searcher = context, searcher
        self.work = WAIT + WAIT_PER_CONSTRAINT * context.b.model.constraint_count()
        self.has_machines = False
        # A witness has to move before a step drops it.
        self.before_fixing: Callable[[dict[int, int]], None] = lambda values: None
        self.after_breaking: Callable[[SymmetryBreaking, Literal], None] = lambda *_: None
        options = context.options  # the checker and its twin must start from the same root
        context.may_probe = not (options.check_explanations or options.builds_early)

    def break_symmetries(self) -> Generator[int, None, tuple[int, int]]:
        """Yields its work piece by piece, and must be resumed at the root.

        Returns the literal under which symmetries are broken, and their number.
        """
        from fzn_tree.presolve.symmetry.breaking import SymmetryBreaking
        from fzn_tree.presolve.symmetry.detection import Detection

        context = self.context
        detection = Detection(context.canonical())
        yield from detection.run()
        if not detection.symmetries:
            return 0, 0
        # The explanation checker's twin would not know new propagators.
        breaking = SymmetryBreaking(detection, only_clauses=context.options.check_explanations)
        switch, work = context.b.lit(post_additions(context, breaking.model)[0]), breaking.work
        self.after_breaking(breaking, switch)
        yield work
        return switch, breaking.count

    def fix_dominated(self) -> int:
        """Returns how many variables it has fixed."""
        from fzn_tree.presolve.dominance import dominant_values, with_values

        self.searcher.insist_on_root()
        b, values = self.context.b, dominant_values(self.context.canonical())
        self.before_fixing(values)
        count = sum(not b.is_fixed(Handle(variable)) for variable in values)
        if values:
            post_additions(self.context, with_values(b.model, values))
        return count

    def add_machines(self) -> None:
        """Post those that are written as pairs, once."""
        from fzn_tree.presolve.machines import with_machines

        self.searcher.insist_on_root()
        if not self.has_machines and (model := with_machines(self.context.canonical())):
            post_additions(self.context, model)
        self.has_machines = True
