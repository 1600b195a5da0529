"""What free search asks of a strategy."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_tree.search.diver import Dive, Diver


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
        credit: str = "",
    ) -> None:
        self.name, self.start, self.is_due = name, start, is_due
        self.credit = credit or name  # what statistics and messages call it
        self.shares, self.paired, self.leads = shares, paired or shares, leads


class Strategy:
    """It reports what it achieves, and scheduler.py works out its share from that.

    The engine's work is counted for it. It adds any other to `outside_work`, in the same unit of
    about one assignment and its propagation.
    """

    merits = (1.0, 1.0)  # the least and the most
    # The default has activities of its own if there is no network, and sets the pace for proofs.
    is_default = False
    has_slow_conflicts = False  # if so, its dives always have a limit of work

    def __init__(self, diver: Diver) -> None:
        self.diver = diver
        self.outside_work = 0
        # A heuristic's work without success, beyond that up to its last, which halves its merit.
        self.patience = 0.0
        # Of the present dive: a success other than a solution, and the patience that it has lost.
        self.has_succeeded, self.setbacks = False, 0.0

    def gap(self) -> tuple[float, float] | None:
        """If it has a bound of its own: what that closes of the gap or promises, and the rest."""
        return None

    def has_paid(self) -> bool:
        """Whether the workers that left it to this one should set it up too."""
        return False

    def is_ready(self) -> bool:
        """Asked before every dive, wherever the last one ended: it must not read the engine."""
        return True

    def dive(self, conflicts: int) -> Dive:
        """Restart, and search for about that many conflicts. Stop once `diver.exhausted`."""
        raise NotImplementedError
