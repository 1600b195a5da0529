"""What free search asks of a strategy."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.search.diver import Dive, Diver


PROGRESS_HALF_LIFE = 2e7  # in work


class Progress:
    """How fast one way of branching gets toward a proof.

    A clause over g decision levels is taken to rule out one part in 2^g of what is left.
    """

    def __init__(self) -> None:
        self.covered = self.work = 0.0

    def add(self, covered: float, work: int) -> None:
        fading = 0.5 ** (work / PROGRESS_HALF_LIFE)
        self.covered, self.work = fading * self.covered + covered, fading * self.work + work

    def over(self, other: Progress) -> float:
        """Its rate over another's; near 1 while either has shown little."""
        if not (self.work and other.work):
            return 1
        usual = (self.covered + other.covered + 1) / (self.work + other.work)
        own, theirs = ((side.covered + 1) / (side.work + 1 / usual) for side in (self, other))
        return own / theirs


class Shared:
    """What the strategies of one search tell each other."""

    def __init__(self) -> None:
        self.step = 0  # how much better than the incumbent the next solution is asked to be
        self.plain_dives = 0  # since symmetries were found
        self.by_activity = Progress()
        self.relaxed_values: dict[int, float] = {}  # by key, at the relaxation's root


class Strategy:
    """Made just after a restart, once its row of the table says that it is due.

    Free search gives the next dive to the strategy that has had the least work for its `share`,
    which the strategy may change at any time. The engine's work is counted for it; it adds any
    other to `outside_work`, in the same unit of about one assignment and its propagation.
    """

    def __init__(self, diver: Diver, share: float, shared: Shared) -> None:
        self.diver = diver
        self.share = share
        self.shared = shared
        self.outside_work = 0

    def has_paid(self) -> bool:
        """Whether the workers that left it to this one should set it up too."""
        return False

    def is_ready(self) -> bool:
        """Asked before every dive, wherever the last one ended: it must not read the engine."""
        return True

    def dive(self, conflicts: int) -> Dive:
        """Restart, and search for about that many conflicts. Stop once `diver.exhausted`."""
        raise NotImplementedError
