"""The Dask tasks of one run: one on each thread of the cluster, as its workers come and go."""

from __future__ import annotations

import sysconfig
from asyncio import CancelledError
from collections import Counter
from collections.abc import Awaitable, Callable
from contextlib import suppress
from time import monotonic
from typing import TYPE_CHECKING
from uuid import uuid4

from fzn_tree.errors import ClusterError
from fzn_tree.parallel import relay
from fzn_tree.parallel.channel import frame, unframe
from fzn_tree.parallel.job import identity
from fzn_tree.parallel.messages import Learnt, Lost, Message

if TYPE_CHECKING:
    from distributed import Client, Future, Queue, Scheduler

MOST_FAILURES = 3  # of tasks on one Dask worker, after which it is left alone
LONGEST_BACKLOG = 1 << 20  # bytes for one task in one period, past which it gets no more clauses
# In seconds.
CENSUS = 0.5
LONGEST_SILENCE = 30.0  # of a task, which then counts as lost
PERIOD, PERIOD_A_TASK = 0.08, 0.004  # of trading; it grows to spare the scheduler
SWEEP_DELAY = 1.0  # after the end of a run, by which its tasks have stopped using their queues


def task_function() -> Callable[[str, str, int, bytes, float], str]:
    """A nested function travels as code, so it runs where fzn-tree is absent or of another age."""

    def fzn_tree_worker(wanted: str, run: str, worker: int, job: bytes, period: float) -> str:
        """Returns what is installed, if that is not what is wanted."""
        try:
            from fzn_tree.parallel.job import identity
            from fzn_tree.parallel.relay import relay
        except ImportError as error:
            return f"no fzn-tree that can work in a cluster ({error})"
        if identity() != wanted:
            return identity()
        relay(run, worker, job, period)
        return ""

    return fzn_tree_worker


def sweeper() -> Callable[[str, str, float, Scheduler], Awaitable[None]]:
    """Dask frees a queue only once all its users have closed it, which a killed one never does."""

    async def sweep(run: str, client: str, delay: float, dask_scheduler: Scheduler) -> None:
        """On the scheduler: delete the run's queues once it has ended, or its client has gone."""
        from asyncio import sleep

        extension = dask_scheduler.extensions["queues"]
        while client in dask_scheduler.clients and f"{run}-ended" not in extension.queues:
            await sleep(delay / 4)
        await sleep(delay)
        for name in [name for name in extension.queues if name.startswith(run)]:
            while name in extension.queues:
                extension.release(name)

    return sweep


def first_line(error: BaseException) -> str:
    return str(error).strip().partition("\n")[0] or repr(error)


class Task:
    def __init__(self, address: str, future: Future, downlink: Queue) -> None:
        self.address = address
        self.future = future
        self.downlink = downlink
        self.incoming, self.outgoing = bytearray(), bytearray()
        self.awaited = 0  # the serial of its next item
        self.has_joined = False
        self.heard_at = self.sent_at = monotonic()


class Tasks:
    """`deliver` gets each worker's messages in order, and lines for the user."""

    def __init__(
        self,
        client: Client,
        job: bytes,
        limit: int | None,
        deliver: Callable[[tuple[int, Message] | str], None],
    ) -> None:
        from distributed import Queue

        self.client = client
        self.limit = limit
        self.deliver = deliver
        self.identity = identity()
        self.run = f"fzn-tree-{uuid4().hex}"
        self.is_swept = self.start_sweeper()
        self.uplink = Queue(relay.uplink_name(self.run), client)
        # As a task's result, the model goes from worker to worker, and outlives any of them.
        self.job = client.submit(bytes, job, key=f"{self.run}-model")
        self.tasks: dict[int, Task] = {}  # by the worker's number, which is never used again
        self.started = 0
        self.failures: Counter[str] = Counter()  # by address
        self.next_census = 0.0
        self.period = PERIOD

    def start_sweeper(self) -> bool:
        """It travels as bytecode, which another version of Python must not run."""
        python = sysconfig.get_python_version
        with suppress(ValueError):  # a scheduler can be set to run no function
            if self.client.run_on_scheduler(python) == python():
                arguments = self.run, self.client.id, SWEEP_DELAY
                self.client.run_on_scheduler(sweeper(), *arguments, wait=False)
                return True
        return False

    def post(self, worker: int, message: Message) -> None:
        task = self.tasks.get(worker)
        if task and (len(task.outgoing) <= LONGEST_BACKLOG or type(message) is not Learnt):
            task.outgoing += frame(message)

    def trade(self, may_fetch: bool) -> None:
        for task in self.tasks.values():
            wait = self.period / 2 if task.outgoing else relay.SIGN_OF_LIFE
            if task.awaited and monotonic() >= task.sent_at + wait:
                task.downlink.put((task.awaited, bytes(task.outgoing)))
                task.outgoing.clear()
                task.sent_at = monotonic()
            if not may_fetch:
                task.heard_at = monotonic()
        if not may_fetch:
            return
        ended = [worker for worker, task in self.tasks.items() if task.future.done()]
        self.fetch()  # after that look, so that a task's last words are heard
        for worker in ended:
            self.bury(worker)
        if monotonic() >= self.next_census:
            self.take_census()

    def fetch(self) -> None:
        for worker, serial, data in self.uplink.get(batch=True):
            task = self.tasks.get(worker)
            if task and serial != task.awaited:  # Dask has run it again, or dropped an item
                self.drop(worker)
            elif task:
                task.awaited, task.heard_at = serial + 1, monotonic()
                task.incoming += data
                for message in unframe(task.incoming):
                    task.has_joined = True
                    self.deliver((worker, message))

    def bury(self, worker: int) -> None:
        """A task ends early only if something is wrong where it ran."""
        task = self.tasks.get(worker)
        if task is None:
            return
        found = ""
        try:
            found = task.future.result(timeout=CENSUS)
        except (CancelledError, Exception) as error:
            if self.client.status == "running" and not task.has_joined:
                self.deliver(f"warning: the task on {task.address} failed: {first_line(error)}")
        self.failures[task.address] += MOST_FAILURES if found else 1
        if found and self.failures[task.address] < 2 * MOST_FAILURES:
            cause = f"it has {found}, and this is {self.identity}"
            self.deliver(f"warning: the Dask worker at {task.address} is refused: {cause}")
        self.drop(worker)

    def drop(self, worker: int) -> None:
        """Whatever it sends from now on is ignored."""
        task = self.tasks.pop(worker)
        task.future.cancel()
        task.downlink.close()
        if task.has_joined:
            self.deliver((worker, Lost()))

    def take_census(self) -> None:
        threads: dict[str, int] = self.client.nthreads()
        self.next_census = monotonic() + CENSUS
        for worker, task in list(self.tasks.items()):
            is_silent = task.awaited and monotonic() > task.heard_at + LONGEST_SILENCE
            if is_silent or task.address not in threads:
                self.drop(worker)
        usable = {a: count for a, count in threads.items() if self.failures[a] < MOST_FAILURES}
        if threads and not (usable or self.tasks):
            raise ClusterError("no worker of the Dask cluster can run this search")
        self.period = PERIOD + PERIOD_A_TASK * min(sum(usable.values()), self.limit or 10**6)
        running = Counter(task.address for task in self.tasks.values())
        for rank in range(max(usable.values(), default=0)):
            for address in sorted(usable):
                has_room = self.limit is None or len(self.tasks) < self.limit
                if has_room and running[address] <= rank < usable[address]:
                    self.start(address)

    def start(self, address: str) -> None:
        from distributed import Queue

        worker, self.started = self.started, self.started + 1
        downlink = Queue(relay.downlink_name(self.run, worker), self.client)
        future = self.client.submit(
            task_function(),
            *(self.identity, self.run, worker, self.job, self.period),
            key=f"{self.run}-worker-{worker}",
            workers=[address],
        )
        self.tasks[worker] = Task(address, future, downlink)

    def close(self) -> None:
        from distributed import Queue

        self.client.cancel([self.job, *(task.future for task in self.tasks.values())])
        for queue in (self.uplink, *(task.downlink for task in self.tasks.values())):
            queue.close()
        if self.is_swept:
            Queue(f"{self.run}-ended", self.client)
