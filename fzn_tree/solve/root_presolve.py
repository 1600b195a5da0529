"""The reductions that are made during the search, at the root, once a model has proved hard."""

from __future__ import annotations

from fzn_tree.compile.views.handles import Handle, handles_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

    from fzn_tree.compile.context import Context
    from fzn_tree.search.searcher import Searcher

WAIT, WAIT_PER_CONSTRAINT = 4_000_000, 500  # in work


class RootPresolve:
    """The search has had `work` before these start."""

    def __init__(self, context: Context, searcher: Searcher) -> None:
        self.context, self.searcher = context, searcher
        self.work = WAIT + WAIT_PER_CONSTRAINT * context.b.model.constraint_count()
        self.has_machines = False
        options = context.options  # the checker and its twin must start from the same root
        context.may_probe = not (options.check_explanations or options.builds_early)

    def break_symmetries(self) -> Generator[int, None, tuple[int, int]]:
        """Yields its work. Returns the literal under which they are broken, and their number."""
        from fzn_tree.solve import symmetries

        return symmetries.break_symmetries(self.context)

    def fix_dominated(self) -> int:
        """Returns how many variables it has fixed."""
        from fzn_tree.presolve.dominance import dominant_ends

        self.searcher.insist_on_root()
        b, count = self.context.b, 0
        for variable, is_upper in dominant_ends(b.model):
            handle = Handle(variable)
            if not (b.is_fixed(handle) or variable in b.clipped):
                count += 1
                b.require(b.ge(handle, b.ub(handle)) if is_upper else b.le(handle, b.lb(handle)))
        return count

    def add_machines(self) -> None:
        """Post those that are written as pairs, once."""
        from fzn_tree.presolve.machines import find_machines

        if self.has_machines:
            return
        self.searcher.insist_on_root()
        self.has_machines = True
        for lengths in find_machines(self.context.canonical()):
            from fzn_tree.compile.posters.scheduling import implied_machine

            implied_machine(self.context, handles_of(list(lengths)), list(lengths.values()))
