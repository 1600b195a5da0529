"""The MiniZinc Challenge's pairwise score, and the gap to a published value."""

import math
from dataclasses import dataclass, field

UNCHECKED = "-"
VERIFIED = "verified"
UNVERIFIED = "unverified"  # the second solver could not decide
REJECTED = "REJECTED"
OBJECTIVE_DIFFERS = "objective differs"


@dataclass
class Answer:
    """One solver's result on one instance."""

    # OPTIMAL, SOLVED (a satisfaction problem), FEASIBLE, UNSAT, UNKNOWN or ERROR
    status: str
    seconds: float
    objective: float | None = None
    maximize: bool = False
    verdict: str = UNCHECKED  # what a second solver made of the solution
    statistics: dict[str, float] = field(default_factory=dict)
    first_solution: float | None = None  # seconds from the solver's start
    solution: str = ""  # the last one, as data
    course: list[list[float]] = field(default_factory=list)  # [seconds, objective] of each

    @property
    def is_false(self) -> bool:
        return self.verdict in (REJECTED, OBJECTIVE_DIFFERS)

    @property
    def closed(self) -> bool:
        return self.status in ("OPTIMAL", "SOLVED", "UNSAT") and not self.is_false

    @property
    def has_solution(self) -> bool:
        return self.status in ("OPTIMAL", "SOLVED", "FEASIBLE") and not self.is_false

    @property
    def gain(self) -> float:
        """The objective, signed so that more is better."""
        return (self.objective or 0) * (1 if self.maximize else -1)

    def rank(self) -> tuple[int, float]:
        if not (self.closed or self.has_solution):
            return 0, 0
        return (2, 0) if self.closed else (1, self.gain)


def points(ours: Answer, theirs: Answer) -> float:
    """The better answer takes the point; equal answers split it in inverse proportion to time."""
    if ours.rank()[0] == 0:
        return 0
    if ours.rank() != theirs.rank():
        return float(ours.rank() > theirs.rank())
    return theirs.seconds / (ours.seconds + theirs.seconds)


def share(pairs: list[tuple[Answer, Answer]]) -> float:
    ours = sum(points(a, b) for a, b in pairs)
    total = ours + sum(points(b, a) for a, b in pairs)
    return ours / total if total else 0.5


def same_objective(a: float, b: float) -> bool:
    """Integers must be equal; floats may differ by a solver's precision."""
    if a == round(a) and b == round(b):
        return a == b
    return math.isclose(a, b, rel_tol=1e-6, abs_tol=1e-6)


def gap(answer: Answer, value: float | None) -> float | None:
    """How much worse than `value` the answer is, as a fraction of it; negative if it is better."""
    if value is None or answer.objective is None or not answer.has_solution:
        return None
    return shortfall(answer.objective, value, answer.maximize)


def shortfall(objective: float, value: float, maximize: bool) -> float:
    return (value - objective if maximize else objective - value) / (abs(value) or 1)
