"""A worker's subproblem: how its dives keep to it, how it is split, and when it is closed."""

from __future__ import annotations

from fzn_tree.model.subproblem import NO_BOUND, Subproblem, opposite
from fzn_tree.search.guiding_path import GuidingPath

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.subproblem import Condition, Step
    from fzn_tree.search.plan import Conditions, Plan

LOOKED_AT = 12  # of a dive's first decisions, for those that are on the model's variables
VOTES = (1, 0.5, 0.25)  # for the first of those
FADING = 0.8  # of the votes, at each look
LEAST_LOOKS = 3


class Subproblems:
    """Dives that prove keep to the subproblem. The others search everywhere, as always.

    The subproblem is only assumed, so all that is learnt holds for the whole model. It is split on
    what those dives have lately decided first.
    """

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.searcher = plan.searcher
        self.path = GuidingPath(plan.searcher)
        self.translation: Conditions | None = None
        self.held: Subproblem | None = None
        self.taken = 0  # subproblems, so far
        self.has_closed = False  # until that is reported
        self.is_proving = False  # the present dive
        self.is_stalled = False  # the incumbent
        self.literals: list[int] = []  # of the first steps
        self.votes: dict[Condition, float] = {}
        self.looks = self.looked_at = 0  # their number, and the work at the last

    @property
    def conditions(self) -> Conditions:
        if self.translation is None:
            assert self.plan.conditions is not None
            self.translation = self.plan.conditions()
        return self.translation

    def take(self, subproblem: Subproblem) -> None:
        """At the root."""
        self.held, self.literals = subproblem, []
        self.taken += 1
        self.votes, self.looks = {}, 0

    def is_awaited(self) -> bool:
        """Whether the search has been split, and so a proof needs this worker."""
        return self.is_stalled and self.held is not None and bool(self.held.path)

    def begin_dive(self, is_proving: bool, switch: int | None) -> None:
        """Every solution has an image under the symmetry switch, the same in all workers."""
        self.is_proving = is_proving
        self.looked_at = self.searcher.engine.work
        if is_proving and self.held and self.held.path:
            for condition, _ in self.held.path[len(self.literals) :]:
                self.literals.append(self.conditions.literal(condition))
            self.searcher.confine(self.literals if switch is None else [switch, *self.literals])

    def end_dive(self, is_closed: bool) -> None:
        if is_closed:
            self.held, self.has_closed = None, True
        else:
            self.look()
        self.is_proving = False

    def look(self) -> None:
        """At a pause, or at the end of a dive."""
        held, work = self.held, self.searcher.engine.work
        if held is None or not self.is_proving:
            return
        if self.plan.objective is not None and held.path:
            held.bound = max(held.bound, self.path.confined_lower(self.plan.objective))
        choices = [self.conditions.of_atom(*atom) for atom in self.path.first_choices(LOOKED_AT)]
        if any(choices) and len(self.literals) == len(held.path):
            self.votes = {condition: FADING * votes for condition, votes in self.votes.items()}
            for condition, weight in zip(filter(None, choices), VOTES, strict=False):
                votes = self.votes.pop(condition, 0) + self.votes.pop(opposite(condition), 0)
                self.votes[condition] = votes + weight * (work - self.looked_at + 1)
            self.looks += 1
            self.votes = dict(sorted(self.votes.items(), key=lambda pair: -pair[1])[:LOOKED_AT])
        self.looked_at = work

    def split(self) -> Subproblem | None:
        """At a pause. Keeps the side that the dives took last, and returns the other."""
        held = self.held
        if held is None or self.looks < LEAST_LOOKS:
            return None
        condition = next(iter(self.votes))
        self.held = Subproblem([*held.path, (condition, False)], held.bound)
        self.votes, self.looks = {}, 0
        return Subproblem([*held.path, (opposite(condition), False)], held.bound)

    def needs_dive(self) -> bool:
        """Whether it can be split only after a restart."""
        return False

    def remainder(self) -> Subproblem | None:
        return self.held


class ListedSubproblems(Subproblems):
    """That of an enumeration: a path of decisions on the output, which no dive leaves.

    So two subproblems never hold solutions that print alike.
    """

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self.searcher.lists_a_part = True
        self.seeds: list[tuple[int, int]] | None = None  # the decision that is to make a split
        self.wants_split = False

    def take(self, subproblem: Subproblem) -> None:
        self.held, self.wants_split = subproblem, False
        steps = [(self.conditions.literal(c), is_open) for c, is_open in subproblem.path]
        self.end_dive(not self.path.enter(steps))

    def begin_dive(self, is_proving: bool, switch: int | None) -> None:
        self.is_proving = True
        self.seeds = self.path.halving(self.plan.output_keys) if self.wants_split else None
        self.searcher.assume(self.seeds or [])

    def end_dive(self, is_closed: bool) -> None:
        if is_closed:
            self.held, self.has_closed = None, True
            self.path.leave()

    def look(self) -> None:
        """Its path says all."""

    def split(self) -> Subproblem | None:
        """Gives away the first open side. If there is none, the next dive makes one."""
        if self.held is None:
            return None
        if self.path.next_decision() in (self.seeds or []):
            self.path.extend()
            self.seeds = None
        steps = self.steps()
        first = next((k for k, (_, is_open) in enumerate(steps) if is_open), None)
        self.wants_split = first is None
        if first is None:
            return None
        self.path.give_up(first)
        return Subproblem([*steps[:first], (opposite(steps[first][0]), False)])

    def needs_dive(self) -> bool:
        return self.wants_split and self.seeds != []

    def steps(self) -> list[Step]:
        steps = []
        for key, value, is_open in self.path.steps():
            condition = self.conditions.of_atom(key, value)
            if condition is None:
                raise AssertionError("an enumeration has decided on what is no output")
            steps.append((condition, is_open))
        return steps

    def remainder(self) -> Subproblem | None:
        return self.held and Subproblem(self.steps(), NO_BOUND)
