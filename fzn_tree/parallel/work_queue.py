"""The open subproblems, who holds each, and which to hand out or split next.

Together they hold every solution that is still wanted. The search is complete when none is left.
"""

from __future__ import annotations

from fzn_tree.model.subproblem import Subproblem
from fzn_tree.parallel.messages import Assign, Message, Split, Standing

WORKERS_A_ROAMER = 8  # one in so many holds no subproblem, and searches for solutions


class WorkQueue:
    def __init__(self, subproblems: list[Subproblem] | None = None) -> None:
        self.waiting = [Subproblem([])] if subproblems is None else list(subproblems)
        self.held: dict[int, Subproblem] = {}  # by worker
        self.since: dict[int, float] = {}  # when each was handed out, or last split
        self.asked: set[int] = set()  # to split
        self.splits = self.closed = self.rerun = 0

    def open(self) -> list[Subproblem]:
        return [*self.waiting, *self.held.values()]

    def is_split(self) -> bool:
        return any(subproblem.path for subproblem in self.open())

    def bound(self) -> int:
        return min(subproblem.bound for subproblem in self.open())

    def update(self, worker: int, standing: Standing, now: float) -> None:
        if standing.given:
            self.waiting.append(standing.given)
            self.since[worker] = now
            self.splits += 1
        if standing.given or not standing.kept:
            self.asked.discard(worker)
        if standing.kept:
            self.held[worker] = standing.kept
        else:
            del self.held[worker]
            self.closed += 1

    def release(self, worker: int) -> None:
        """The worker is lost, so what it had left runs again."""
        self.asked.discard(worker)
        if worker in self.held:
            self.waiting.append(self.held.pop(worker))
            self.rerun += 1

    def hand_out(self, workers: list[int], places: int, now: float) -> list[tuple[int, Message]]:
        """Until `places` are held. Odd workers lean to finding solutions, and so go last."""
        idle = sorted((w for w in workers if w not in self.held), key=lambda w: (w % 2, w))
        orders: list[tuple[int, Message]] = []
        for worker in idle[: max(0, min(places - len(self.held), len(self.waiting)))]:
            self.held[worker], self.since[worker] = self.waiting.pop(), now
            orders.append((worker, Assign(self.held[worker])))
        return orders

    def ask_to_split(self, count: int, held_before: float) -> list[tuple[int, Message]]:
        """At most `count` of those that have run since then, the largest first."""
        old = [w for w in self.held if w not in self.asked and self.since[w] <= held_before]
        chosen = sorted(old, key=lambda w: (self.held[w].depth(), self.since[w]))[: max(count, 0)]
        self.asked.update(chosen)
        return [(worker, Split()) for worker in chosen]

    def statistics(self) -> dict[str, int]:
        counts = {"splits": self.splits, "closedSubproblems": self.closed}
        return counts | {"openSubproblems": len(self.open()), "rerunSubproblems": self.rerun}


def roamers(workers: int) -> int:
    """Two workers both prove, and give some of their effort to finding solutions."""
    return 0 if workers <= 2 else 1 + workers // WORKERS_A_ROAMER
