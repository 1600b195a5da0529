"""Search that the model steers at each restart, through MiniZinc's `on_restart` annotation.

A hook is (kind, variable, ...). Each restart assumes a value for the hooks' variables: the status
of the last dive, another variable's value in the last solution or when it was last fixed, or a
random number. What is learnt never rests on the assumptions, so proofs stay valid.
"""

from __future__ import annotations

from random import Random

from fzn_tree.engine.terms import Variable, minus
from fzn_tree.model.float_values import encode
from fzn_tree.search.outcomes import CORE, OUT_OF_CONFLICTS, SOLUTION
from fzn_tree.search.plan import at_most
from fzn_tree.search.restarts import NEVER, budgets

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from fzn_tree.search.diver import Dive, Diver
    from fzn_tree.search.plan import Atom

START, UNKNOWN, UNSAT, SAT = 1, 2, 3, 4  # as in MiniZinc's enum STATUS


class OnRestart:
    def __init__(self, diver: Diver) -> None:
        self.diver = diver
        self.searcher = diver.searcher
        self.hooks = diver.plan.on_restart
        self.random = Random(diver.options.seed)
        self.status = START
        self.is_last = False  # `complete` ends the search after the dive in which it holds
        self.remembered: dict[int, int] = {}  # by the index of the hook

    def dives(self) -> Iterator[Dive]:
        """Ends once solutions are being enumerated, which needs the whole search space."""
        for budget in budgets(*self.diver.plan.restarts or ("restart_luby", [100.0])):
            if self.diver.enumeration is not None:
                return
            yield self.dive(budget)

    def dive(self, budget: int) -> Dive:
        diver = self.diver
        diver.begin("onRestart")
        diver.restart(diver.plan.annotated, hints=False)
        self.searcher.assume(self.assumptions(), True)
        self.searcher.pauses_when_assumed = True
        outcome = yield from diver.dive(NEVER)
        if outcome == OUT_OF_CONFLICTS:
            self.observe(is_solution=False)
            outcome = yield from diver.dive(budget)
        if outcome == SOLUTION:
            self.observe(is_solution=True)
        diver.exhausted |= self.is_last
        self.status = {SOLUTION: SAT, CORE: UNSAT}.get(outcome, UNKNOWN)
        yield False
        return outcome

    def assumptions(self) -> list[Atom]:
        atoms = []
        for index, (kind, var, *more) in enumerate(self.hooks):
            value = self.status if kind == "status" else self.remembered.get(index)
            if kind == "uniform":
                is_float = isinstance(more[0], float)
                value = (
                    encode(self.random.uniform(*more)) if is_float else self.random.randint(*more)
                )
            if value is not None:
                atoms += [(~var, value), at_most(var, value)]
        return atoms

    def observe(self, is_solution: bool) -> None:
        lower = self.searcher.lower
        for index, (kind, var, *more) in enumerate(self.hooks):
            if kind == "complete" and lower(var) > 0:
                self.is_last = True
            is_due = kind == "last value" or (kind == "solution" and is_solution)
            source = Variable(int(more[0]) if is_due else 0)
            if is_due and lower(source) == -lower(minus(source)):
                self.remembered[index] = lower(source)
