"""The MiniZinc Challenge's pairwise score, and contradictions between answers."""

from dataclasses import dataclass, field


@dataclass
class Answer:
    """One solver's result on one instance."""

    # OPTIMAL, SOLVED (a satisfaction problem), FEASIBLE, UNSAT, UNKNOWN or ERROR
    status: str
    seconds: float
    objective: float | None = None
    maximize: bool = False
    verdict: str = "-"  # what a second solver made of the solution
    statistics: dict[str, float] = field(default_factory=dict)

    @property
    def closed(self) -> bool:
        return self.status in ("OPTIMAL", "SOLVED", "UNSAT")

    @property
    def has_solution(self) -> bool:
        return self.status in ("OPTIMAL", "SOLVED", "FEASIBLE")

    @property
    def gain(self) -> float:
        """The objective, signed so that more is better."""
        return (self.objective or 0) * (1 if self.maximize else -1)

    def rank(self) -> tuple[int, float]:
        if self.verdict == "REJECTED" or not (self.closed or self.has_solution):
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


def contradicts(claim: Answer, other: Answer) -> bool:
    """Whether the solution in `other` refutes the proof in `claim`."""
    if not other.has_solution:
        return False
    return claim.status == "UNSAT" or (claim.status == "OPTIMAL" and other.gain > claim.gain)
