"""Workers as tasks of a Dask cluster: the coordinator's end.

A thread does all that talks to the scheduler, so a scheduler that hangs never holds up the output,
the time limit or Ctrl-C.
"""

from __future__ import annotations

import gc
import logging
import signal
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib.util import find_spec
from queue import Empty, SimpleQueue
from time import monotonic
from typing import TYPE_CHECKING

from fzn_tree.errors import ClusterError, InputError
from fzn_tree.parallel.channel import frame
from fzn_tree.parallel.coordinator import Coordinator
from fzn_tree.parallel.job import Job
from fzn_tree.parallel.messages import Lost, Message
from fzn_tree.parallel.tasks import Tasks, first_line
from fzn_tree.parallel.transport import Transport

if TYPE_CHECKING:
    from distributed import Client

    from fzn_tree.parallel.checkpointer import Checkpointer
    from fzn_tree.search.driver import Driver
    from fzn_tree.solve.opening import Opening
    from fzn_tree.solve.pipeline import Pipeline

MOST_UNREAD = 2000  # messages, at which no more are fetched
# In seconds.
POLL = 0.04
CONNECTING = 10
NOTICE = 3.0  # before the user is told that nothing is running yet
CLOSING = 3.0


def require_dask() -> None:
    if find_spec("distributed") is None:
        raise InputError("--cluster needs Dask's `distributed`: install fzn-tree's cluster extra")


def require_client(client: object) -> None:
    if find_spec("distributed"):
        from distributed import Client

        if isinstance(client, Client) and not client.asynchronous:
            return
    raise TypeError(f"client must be a distributed.Client that is not asynchronous, not {client!r}")


class Cluster(Transport):
    is_remote = True

    def __init__(
        self,
        connect: Callable[[], Client],
        place: str,
        pipeline: Pipeline,
        say: Callable[[str], None],
    ) -> None:
        """`connect` is called in the thread. `place` names the scheduler in messages."""
        self.connect = connect
        self.place = place
        self.pipeline = pipeline
        self.say = say
        self.client: Client | None = None
        self.alive: list[int] = []
        self.outbox: SimpleQueue[tuple[int, Message]] = SimpleQueue()
        self.inbox: SimpleQueue[tuple[int, Message] | str | ClusterError] = SimpleQueue()
        self.is_closing = threading.Event()
        self.thread: threading.Thread | None = None
        self.notice_at = monotonic() + NOTICE

    @staticmethod
    def at(address: str, pipeline: Pipeline, say: Callable[[str], None]) -> Cluster:
        """For the command line, whose process this is. TLS follows Dask's own configuration."""
        logging.disable(logging.CRITICAL)
        warnings.simplefilter("ignore")
        gc.freeze()
        gc.enable()

        def connect() -> Client:
            from distributed import Client

            return Client(address, timeout=CONNECTING, set_as_default=False, name="fzn-tree")

        return Cluster(connect, address, pipeline, say)

    @staticmethod
    def of_client(client: Client, pipeline: Pipeline, say: Callable[[str], None]) -> Cluster:
        place = client.scheduler.address if client.scheduler else "the client's address"
        return Cluster(lambda: client, place, pipeline, say)

    def open(self, opening: Opening) -> Iterator[bool]:
        return opening.events()

    def search(self, driver: Driver, checkpointer: Checkpointer | None = None) -> Iterator[bool]:
        """Do what `driver.events` does, with a worker on each thread of the cluster."""
        job = frame(Job(self.pipeline))
        self.thread = threading.Thread(target=self.pump, args=[job], daemon=True)
        # The thread and those that it starts leave these signals to the one that prints.
        stops = {signal.SIGALRM, signal.SIGINT, signal.SIGTERM}
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, stops)
        try:
            self.thread.start()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        yield from Coordinator(driver, self, self.say, checkpointer).events()

    def pump(self, job: bytes) -> None:
        tasks, limit = None, self.pipeline.options.workers
        try:
            self.client = self.connect()
            tasks = Tasks(self.client, job, limit if limit > 1 else None, self.inbox.put)
            while not self.is_closing.wait(POLL):
                while not self.outbox.empty():
                    tasks.post(*self.outbox.get())
                tasks.trade(may_fetch=self.inbox.qsize() < MOST_UNREAD)
        except ClusterError as error:
            self.inbox.put(error)
        except BaseException as error:  # a cancelled call raises no Exception
            self.inbox.put(self.failure(first_line(error)))
        finally:
            with suppress(Exception):  # the scheduler may have gone
                if tasks:
                    tasks.close()

    def failure(self, cause: str) -> ClusterError:
        verb = "cannot reach" if self.client is None else "lost"
        return ClusterError(f"{verb} the Dask scheduler at {self.place}: {cause}")

    def workers(self) -> list[int]:
        return self.alive

    def send(self, worker: int, message: Message) -> None:
        self.outbox.put((worker, message))

    def receive(self, seconds: float) -> list[tuple[int, Message]]:
        """What came before a failure is delivered before it is raised."""
        messages: list[tuple[int, Message]] = []
        with suppress(Empty):
            while len(messages) < MOST_UNREAD:
                news = self.inbox.get(block=not messages, timeout=seconds)
                if isinstance(news, str):
                    self.say(news)
                elif isinstance(news, ClusterError):
                    if not messages:
                        raise news
                    self.inbox.put(news)
                    break
                else:
                    messages.append(news)
                    self.count(*news)
        if not messages:
            self.look_at_the_silence()
        return messages

    def count(self, worker: int, message: Message) -> None:
        if isinstance(message, Lost):
            self.alive = [other for other in self.alive if other != worker]
        elif worker not in self.alive:
            self.alive = [*self.alive, worker]

    def look_at_the_silence(self) -> None:
        if self.client is not None and self.client.status != "running":
            raise self.failure("the connection has closed")
        if self.alive:
            self.notice_at = monotonic() + NOTICE
        elif monotonic() >= self.notice_at:
            self.notice_at = float("inf")
            awaited = "an answer from" if self.client is None else "a worker of"
            self.say(f"waiting for {awaited} the Dask scheduler at {self.place}")

    def close(self) -> None:
        self.is_closing.set()
        if self.thread and self.client is not None and self.client.status == "running":
            self.thread.join(CLOSING)
        self.alive = []
