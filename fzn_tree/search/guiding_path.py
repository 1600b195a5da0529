"""A view of the searcher's decisions, for handing part of its search to another worker."""

from cython import bint, cast, cclass, final
from cython.cimports.fzn_tree.engine.store import Atom, Lit, Store
from cython.cimports.fzn_tree.numeric import i32
from cython.cimports.fzn_tree.search.searcher import Searcher, propagates


@final
@cclass
class GuidingPath:
    searcher: Searcher
    store: Store

    def __init__(self, searcher: Searcher) -> None:
        self.searcher = searcher
        self.store = searcher.store

    # In an enumeration, the path is the decisions up to the searcher's floor.

    def enter(self, steps: list[tuple[int, bool]]) -> bool:
        """From the root, take these literals, each with whether its other side is open.

        Returns False if nothing is left there.
        """
        searcher, s = self.searcher, self.store
        lit: Lit
        is_open: bint
        is_alive: bint = propagates(searcher.engine)
        for lit, is_open in steps:
            if not is_alive or s.is_false(lit):
                is_alive = is_alive and is_open  # its other side holds already
                break
            if not s.is_true(lit):
                searcher.decide(Atom(lit, 0), not is_open)
                is_alive = propagates(searcher.engine)
        searcher.floor = s.level
        return is_alive or searcher.flip(s.level)

    def leave(self) -> None:
        self.searcher.floor = 0
        self.searcher.engine.backtrack(0)

    def steps(self) -> list[tuple[int, int, bool]]:
        """Each decision's atom, and whether its other side is open."""
        steps = []
        for level in range(self.searcher.floor):
            decision = self.searcher.decisions[level]
            steps.append((decision.atom.key, decision.atom.value, not decision.is_last))
        return steps

    def give_up(self, step: i32) -> None:
        """Never take the other side of this one."""
        self.searcher.decisions[step].is_last = True

    def extend(self) -> None:
        """Take in the next decision, which must be on the output."""
        self.searcher.floor += 1

    def next_decision(self) -> tuple[int, int] | None:
        if self.searcher.floor >= self.store.level:
            return None
        atom = self.searcher.decisions[self.searcher.floor].atom
        return atom.key, atom.value

    def halving(self, keys: list[int]) -> list[tuple[int, int]]:
        """An atom that halves the first of these literals and ~variables that is not fixed."""
        s = self.store
        key: i32
        for key in keys:
            if key >= 0 and s.is_free(key):
                return [(key, 0)]
            if key < 0 and not s.is_fixed(~key):
                return [(key, (cast(object, s.lb(~key)) + s.ub(~key) + 1) // 2)]
        return []

    # In any other search, the subproblem is the searcher's first assumptions.

    def first_choices(self, count: i32) -> list[tuple[int, int]]:
        """The first decisions that the branchers made below the assumptions."""
        searcher = self.searcher
        choices = []
        if searcher.assumed == cast(i32, searcher.assumptions.size()):
            first: i32 = searcher.assumed_level
            for level in range(first, min(first + count, self.store.level)):
                atom = searcher.decisions[level].atom
                choices.append((atom.key, atom.value))
        return choices

    def confined_lower(self, var: i32) -> int:
        """A lower bound that rests on the subproblem alone."""
        s, level = self.store, self.searcher.confined_level
        return s.lb(var) if s.level <= level else s.lb_at(var, s.levels[level].trail)
