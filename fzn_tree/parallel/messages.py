"""What the coordinator and its workers tell each other.

Every worker starts from the same compiled model, so the variables and literals of that model have
the same numbers in all of them. Those that a worker makes later never appear in a message.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.solution import Solution
    from fzn_tree.model.subproblem import Subproblem
    from fzn_tree.model.values import Ranges


class Message:
    __slots__ = ()


class Found(Message):
    """A solution, either way. `phases` are the engine's values behind it, and only guide search."""

    __slots__ = ("finder", "phases", "solution")

    def __init__(self, solution: Solution, finder: str, phases: tuple[bytes, bytes]) -> None:
        self.solution = solution
        self.finder = finder
        self.phases = phases


class Learnt(Message):
    """Clauses, either way, that hold in every solution better than those that were sent before."""

    __slots__ = ("clauses",)

    def __init__(self, clauses: bytes) -> None:
        self.clauses = clauses  # see search/exchange.py


class Bound(Message):
    """Either way: no solution that is better than those sent before costs less than this."""

    __slots__ = ("cost",)

    def __init__(self, cost: int) -> None:
        self.cost = cost


class Joined(Message):
    """From a worker: it has the model, and listens."""

    __slots__ = ()


class Lineup(Message):
    """To a worker: whether even and odd workers are there to divide the strategies between them."""

    __slots__ = ("is_paired",)

    def __init__(self, is_paired: bool) -> None:
        self.is_paired = is_paired


class Worthwhile(Message):
    """Either way: these strategies have paid for a worker."""

    __slots__ = ("names",)

    def __init__(self, names: set[str]) -> None:
        self.names = names


class Pooled(Message):
    """Either way: good routes or tours for the pool. They only guide search."""

    __slots__ = ("plans",)

    def __init__(self, plans: object) -> None:
        self.plans = plans


class Assign(Message):
    """To a worker that holds no subproblem."""

    __slots__ = ("subproblem",)

    def __init__(self, subproblem: Subproblem) -> None:
        self.subproblem = subproblem


class Split(Message):
    """To a worker: give up a part of your subproblem, as soon as you can."""

    __slots__ = ()


class Standing(Message):
    """From a worker: of its subproblem, only these parts may hold anything new.

    It goes on with `kept`, and not with `given`. In an enumeration, the rest held just the
    solutions that are `packed`. They travel together, so a lost worker neither drops a solution
    nor has one found twice.
    """

    __slots__ = ("finder", "given", "kept", "packed", "sets")

    def __init__(
        self,
        kept: Subproblem | None,
        given: Subproblem | None = None,
        packed: bytes = b"",
        sets: list[dict[int, Ranges] | None] | None = None,
        finder: str = "",
    ) -> None:
        self.kept = kept
        self.given = given
        self.packed = packed  # see listing.py
        self.sets = sets or []  # one entry for each solution
        self.finder = finder


class Statistics(Message):
    """From a worker: its totals so far, of the engine's counters and of the other statistics."""

    __slots__ = ("counters", "statistics")

    def __init__(self, counters: dict[str, int], statistics: dict[str, int]) -> None:
        self.counters = counters
        self.statistics = statistics


class Exhausted(Message):
    """From a worker: there is no solution better than those that were sent before."""

    __slots__ = ()


class Failed(Message):
    """From a worker: it caught the solver in a fault, so nothing more can be trusted."""

    __slots__ = ("cause",)

    def __init__(self, cause: str) -> None:
        self.cause = cause


class Lost(Message):
    """From the transport: the worker has gone, and this is its last message."""

    __slots__ = ()
