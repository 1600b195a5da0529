"""The coordinator: it holds the incumbent, and passes each worker's news to the others.

It holds every solution that a proof relies on, so a worker that is lost takes nothing with it but
its own effort.
"""

from __future__ import annotations

from fzn_tree.errors import WorkerError
from fzn_tree.parallel.messages import Bound, Exhausted, Failed, Found, Learnt, Lost, Progress

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from fzn_tree.parallel.messages import Message
    from fzn_tree.parallel.transport import Transport
    from fzn_tree.search.driver import Driver

LONGEST_WAIT = 0.05  # seconds


class Coordinator:
    """`driver` does not search. It stands for the whole team: its incumbent, bound and totals."""

    def __init__(self, driver: Driver, transport: Transport, say: Callable[[str], None]) -> None:
        self.driver = driver
        self.transport = transport
        self.say = say
        self.progress: dict[int, Progress] = {}  # each worker's latest

    def events(self) -> Iterator[bool]:
        """As `Driver.events`. The workers end when it does, however that comes about."""
        try:
            while self.transport.workers():
                for worker, message in self.transport.receive(LONGEST_WAIT):
                    if isinstance(message, Exhausted):
                        self.driver.exhausted = True
                        return
                    if not isinstance(message, Found):
                        self.note(worker, message)
                    elif self.driver.incumbent.offer(message.solution, message.finder):
                        self.pass_on(worker, message)
                        yield True
                yield False
            raise WorkerError("every worker died before the search was complete")
        finally:
            self.transport.close()

    def note(self, worker: int, message: Message) -> None:
        if isinstance(message, Learnt):
            self.pass_on(worker, message)
        elif isinstance(message, Bound) and message.cost > self.driver.shared_bound:
            self.driver.shared_bound = message.cost
            self.pass_on(worker, message)
        elif isinstance(message, Progress):
            self.progress[worker] = message
            self.driver.engine.counters = totals([p.counters for p in self.progress.values()])
            self.driver.tally = totals([p.statistics for p in self.progress.values()])
        elif isinstance(message, Lost):
            self.say(f"warning: a worker died; {len(self.transport.workers())} left")
        elif isinstance(message, Failed):
            raise WorkerError(message.cause)

    def pass_on(self, source: int, message: Message) -> None:
        for worker in self.transport.workers():
            if worker != source:
                self.transport.send(worker, message)


def totals(reports: list[dict[str, int]]) -> dict[str, int]:
    total: dict[str, int] = {}
    for report in reports:
        for name, value in report.items():
            so_far = total.get(name, 0)
            total[name] = max(so_far, value) if name == "peak_depth" else so_far + value
    return total
