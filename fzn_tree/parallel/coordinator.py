"""The coordinator: it holds the incumbent and the open subproblems, and passes news on.

It holds every solution that a proof relies on, so a worker that is lost takes nothing with it but
its own effort.
"""

from __future__ import annotations

from time import monotonic

from fzn_tree.errors import WorkerError
from fzn_tree.model.solution import Solution
from fzn_tree.model.subproblem import Subproblem
from fzn_tree.parallel.listing import Unpacker
from fzn_tree.parallel.messages import (
    Bound,
    Exhausted,
    Failed,
    Found,
    Joined,
    Learnt,
    Lineup,
    Lost,
    Pooled,
    Standing,
    Statistics,
    Worthwhile,
)
from fzn_tree.parallel.work_queue import WorkQueue, roamers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from fzn_tree.parallel.checkpointer import Checkpointer
    from fzn_tree.parallel.messages import Message
    from fzn_tree.parallel.resumed_listing import Listed
    from fzn_tree.parallel.transport import Transport
    from fzn_tree.search.driver import Driver

# In seconds.
LONGEST_WAIT = 0.05
FIRST_SPLIT = 1.0  # a search that ends sooner is left to the portfolio
SHORTEST_RUN = 0.1  # of a subproblem, before it is split for an idle worker
LONG_RUN, LONG_SHARE = 2.0, 0.2  # with a checkpoint, one is split after this, and share of the time
STALL = 0.3  # the share of the time without a better solution, from which the search is split
CHECKED_IN_A_BATCH = 2  # of an enumeration on this machine


class Coordinator:
    """`driver` does not search. It stands for the whole team: its incumbent, bound and totals."""

    def __init__(
        self,
        driver: Driver,
        transport: Transport,
        say: Callable[[str], None],
        checkpointer: Checkpointer | None = None,
        clock: Callable[[], float] = monotonic,
    ) -> None:
        self.driver = driver
        self.transport = transport
        self.say = say
        self.checkpointer = checkpointer
        self.listing = checkpointer.listing if checkpointer else None
        self.clock = clock
        self.queue = WorkQueue(checkpointer.subproblems if checkpointer else None)
        self.joined: list[int] = []
        self.reports: dict[int, Statistics] = {}  # each worker's latest
        self.best: Found | None = None
        self.unprinted: list[Standing] = []
        self.is_exhausted = False
        self.started = self.improved_at = clock()

    def events(self) -> Iterator[bool]:
        """As `Driver.events`. The workers end when it does, however that comes about."""
        try:
            if self.driver.start and self.driver.incumbent.offer(self.driver.start, "checkpoint"):
                yield True
            if self.listing:
                yield from self.commit(is_urgent=True)
            while self.queue.open():
                if not (self.transport.workers() or self.transport.is_remote):
                    yield from self.commit(is_urgent=True)
                    raise WorkerError("every worker died before the search was complete")
                for worker, message in self.transport.receive(LONGEST_WAIT):
                    if self.queue.open() and self.note(worker, message):
                        yield from self.commit()
                        yield True
                    if self.is_listing_due():
                        yield from self.commit(is_urgent=True)
                self.direct()
                yield from self.commit()
                yield False
            yield from self.commit(is_urgent=True)
            self.driver.exhausted = True
        finally:
            self.transport.close()
            if self.checkpointer and not self.driver.is_enumerating:
                self.checkpointer.save(self.queue.open())

    def note(self, worker: int, message: Message) -> bool:
        """Returns whether the message held a better solution."""
        if isinstance(message, Found):
            return self.offer(worker, message)
        if isinstance(message, Learnt | Pooled):
            self.pass_on(worker, message)
        elif isinstance(message, Bound):
            self.raise_bound(worker, message)
        elif isinstance(message, Standing):
            self.queue.update(worker, message, self.clock())
            self.unprinted += [message] if message.sets else []
        elif isinstance(message, Statistics):
            self.reports[worker] = message
        elif isinstance(message, Worthwhile):
            self.driver.worthwhile |= message.names
            self.pass_on(worker, message)
        elif isinstance(message, Joined):
            self.welcome(worker)
        elif isinstance(message, Exhausted):
            self.queue.waiting, self.queue.held, self.is_exhausted = [], {}, True
        elif isinstance(message, Lost):
            self.queue.release(worker)
            self.joined = [other for other in self.joined if other != worker]
            self.announce_lineup()
            self.say(f"warning: a worker died; {len(self.transport.workers())} left")
        elif isinstance(message, Failed):
            raise WorkerError(message.cause)
        return False

    def offer(self, worker: int, message: Found) -> bool:
        if not self.driver.incumbent.offer(message.solution, message.finder):
            return False
        self.best, self.improved_at = message, self.clock()
        self.pass_on(worker, message)
        self.add_up()
        return True

    def raise_bound(self, worker: int | None, message: Bound) -> None:
        if message.cost > self.driver.shared_bound:
            self.driver.shared_bound = message.cost
            self.pass_on(worker, message)

    def welcome(self, worker: int) -> None:
        self.joined.append(worker)
        if self.best:
            self.transport.send(worker, self.best)
        if self.driver.plan.objective is not None:
            self.transport.send(worker, Bound(self.driver.bound()))
        if self.driver.worthwhile:
            self.transport.send(worker, Worthwhile(set(self.driver.worthwhile)))
        self.announce_lineup()

    def announce_lineup(self) -> None:
        parities = {worker % 2 for worker in self.joined if self.driver.searches_freely(worker)}
        for worker in self.joined:
            self.transport.send(worker, Lineup(len(parities) == 2))

    def pass_on(self, source: int | None, message: Message) -> None:
        for worker in self.transport.workers():
            if worker != source:
                self.transport.send(worker, message)

    def direct(self) -> None:
        """Keep the workers in subproblems."""
        queue, driver, now = self.queue, self.driver, self.clock()
        self.add_up()
        if not queue.open():
            return
        if driver.plan.objective is not None:
            self.raise_bound(None, Bound(queue.bound()))
        places = len(self.joined) - (0 if driver.is_enumerating else roamers(len(self.joined)))
        orders = queue.hand_out(self.joined, places, now)
        is_prompt = driver.is_enumerating or driver.options.eager
        if is_prompt or self.is_time_to_split(now):
            spare = 1 + places // 8 if self.transport.is_remote and places > 1 else 0
            wanted = places + spare - len(queue.open()) - len(queue.asked)
            orders += queue.ask_to_split(wanted, now - (0 if is_prompt else SHORTEST_RUN))
        if self.checkpointer and not driver.is_enumerating:  # only what is closed can be saved
            longest = max(LONG_RUN, LONG_SHARE * (now - self.started))
            orders += queue.ask_to_split(places, now - (SHORTEST_RUN if is_prompt else longest))
        for worker, message in orders:
            self.transport.send(worker, message)

    def is_time_to_split(self, now: float) -> bool:
        elapsed = now - self.started
        has_stalled = elapsed >= FIRST_SPLIT and now - self.improved_at >= STALL * elapsed
        return has_stalled or self.queue.is_split()

    def add_up(self) -> None:
        reports = self.reports.values()
        if reports:
            self.driver.engine.counters = totals([report.counters for report in reports])
        self.driver.tally = totals([report.statistics for report in reports])
        self.driver.tally |= self.queue.statistics()

    def is_listing_due(self) -> bool:
        """Whether this run, or this stage of the enumeration, ends with what has arrived."""
        if self.listing is None:
            return False
        arrived = sum(len(batch.sets) for batch in self.unprinted)
        return self.listing.reaches_limit(arrived) or not self.queue.open()

    def commit(self, is_urgent: bool = False) -> Iterator[bool]:
        """Hand out the listed solutions, and save the checkpoint that goes with them."""
        checkpointer = self.checkpointer
        if checkpointer is None:
            for listed in self.take_listed():
                yield self.driver.incumbent.offer(*listed)
        elif is_urgent or checkpointer.is_due():
            checkpointer.defer_stop(True)
            try:
                if self.listing:
                    yield from self.listing.hand_out(self.take_listed())
                    while not self.queue.open() and self.listing.next_stage():
                        self.queue.waiting = [] if self.is_exhausted else [Subproblem([])]
                checkpointer.save(self.queue.open())
            except GeneratorExit:  # the last solution that `-n` asks for is followed by no call
                if self.listing and self.listing.reaches_limit():
                    checkpointer.save(self.queue.open())
                raise
            finally:
                checkpointer.defer_stop(False)

    def take_listed(self) -> Iterator[Listed]:
        checks_all = self.transport.is_remote or self.driver.options.checks_all
        batches, self.unprinted = self.unprinted, []
        for batch in batches:
            period = 1 if checks_all else 1 + len(batch.sets) // CHECKED_IN_A_BATCH
            unpack = Unpacker(batch.packed).next
            for index, sets in enumerate(batch.sets):
                yield Solution(unpack(), sets), batch.finder, index % period == 0


def totals(reports: list[dict[str, int]]) -> dict[str, int]:
    total: dict[str, int] = {}
    for report in reports:
        for name, value in report.items():
            so_far = total.get(name, 0)
            total[name] = max(so_far, value) if name == "peak_depth" else so_far + value
    return total
