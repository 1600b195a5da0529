"""What free search asks of a strategy."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_tree.search.diver import Dive, Diver


PROGRESS_HALF_LIFE = 2e7  # in work


class ProofRate:
    """How fast one way of branching gets toward a proof.

    A clause over g decision levels is taken to rule out one part in 2^g of what is left.
    """

    def __init__(self) -> None:
        self.covered = self.work = 0.0

    def add(self, covered: float, work: int) -> None:
        fading = 0.5 ** (work / PROGRESS_HALF_LIFE)
        self.covered, self.work = fading * self.covered + covered, fading * self.work + work

    def over(self, other: ProofRate) -> float:
        """Its rate over another's; near 1 while either has shown little."""
        if not (self.work and other.work):
            return 1
        usual = (self.covered + other.covered + 1) / (self.work + other.work)
        own, theirs = ((side.covered + 1) / (side.work + 1 / usual) for side in (self, other))
        return own / theirs


class Entry:
    """A strategy that has yet to be made. `start` is called just after a restart, once `is_due`.

    `shares` are of the effort, for even and for odd workers. Even workers start at the top of the
    list and odd ones at the bottom, but an entry that `leads` goes first in both.

    Without a network, even and odd workers divide the labour, by the `paired` shares. A worker
    with none of a strategy takes it up, with a lone worker's share, once it has paid for another.
    """

    def __init__(
        self,
        name: str,
        start: Callable[[], Strategy],
        is_due: Callable[[], bool],
        shares: tuple[float, float],
        paired: tuple[float, float] | None = None,
        leads: bool = False,
    ) -> None:
        self.name, self.start, self.is_due = name, start, is_due
        self.shares, self.paired, self.leads = shares, paired or shares, leads


class Strategy:
    """Free search gives the next dive to the strategy that has had the least work for its share.

    The engine's work is counted for it. It adds any other to `outside_work`, in the same unit of
    about one assignment and its propagation.
    """

    near_proof = 1.0  # a factor on its share, while a team is about to finish a proof
    keeps_scores = False  # without a network, one has activities of its own; the rest share a set
    has_slow_conflicts = False  # if so, its dives always have a limit of work

    def __init__(self, diver: Diver) -> None:
        self.diver = diver
        self.factor = 1.0  # on its share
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
