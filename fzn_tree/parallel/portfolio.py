"""A portfolio of worker processes, which share solutions, bounds and short clauses.

The workers are forked from the compiled model, so its variables and literals have the same numbers
in all of them. Every message passes through the parent, in order. A worker sends a solution before
anything that it derives from it, so the parent holds every solution that a proof relies on, and
a worker that dies takes nothing with it but its own effort.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import select
import signal
import socket
import struct
from collections.abc import Callable, Iterator
from typing import Any

from fzn_tree.search.driver import Driver

HEADER = struct.Struct("Q")
LONGEST_BACKLOG = 1 << 22  # bytes waiting for a worker, past which it gets no more news


class Channel:
    """Messages over a socket. Only a worker ever waits to send."""

    def __init__(self, connection: socket.socket) -> None:
        self.socket = connection
        self.incoming = bytearray()
        self.outgoing = bytearray()
        self.is_open = True

    def fileno(self) -> int:
        return self.socket.fileno()

    def send(self, *message: Any) -> None:
        data = pickle.dumps(message)
        self.outgoing += HEADER.pack(len(data)) + data
        self.flush()

    def flush(self) -> None:
        try:
            while self.outgoing:
                del self.outgoing[: self.socket.send(self.outgoing)]
        except BlockingIOError:
            pass
        except OSError:
            self.outgoing.clear()

    def receive(self) -> list[Any]:
        """The messages that have arrived whole."""
        try:
            while self.is_open:
                data = self.socket.recv(1 << 20, socket.MSG_DONTWAIT)
                self.incoming += data
                self.is_open = bool(data)
        except BlockingIOError:
            pass
        except OSError:
            self.is_open = False
        messages = []
        while len(self.incoming) >= HEADER.size:
            end = HEADER.size + HEADER.unpack_from(self.incoming)[0]
            if len(self.incoming) < end:
                break
            messages.append(pickle.loads(self.incoming[HEADER.size : end]))
            del self.incoming[:end]
        return messages


class Worker:
    def __init__(self, driver: Driver, channel: Channel, describe: Callable[[], Any]) -> None:
        self.driver = driver
        self.searcher = driver.searcher
        self.channel = channel
        self.describe = describe
        self.variables, self.booleans = self.searcher.sizes()
        self.learnt: list[list[tuple[int, int]]] = []
        self.inbox: list[Any] = []

    def run(self) -> None:
        driver = self.driver
        driver.at_restart = self.take_in
        self.searcher.on_learnt = self.note_clause
        for found in driver.events():
            if found:
                phases = None
                if driver.best is not None:
                    phases = self.searcher.phases.export(self.variables, self.booleans)
                self.channel.send("solution", driver.best, phases, self.describe())
                if driver.best is None:
                    return
            else:
                self.report()
                self.inbox += self.channel.receive()
                if not self.channel.is_open:
                    return
        self.report()
        self.channel.send("exhausted")

    def note_clause(self, atoms: list[tuple[int, int]]) -> None:
        """Variables and literals made since the fork mean nothing to the others."""
        if all(
            key >> 1 < self.booleans if key >= 0 else ~key >> 1 < self.variables for key, _ in atoms
        ):
            self.learnt.append(atoms)

    def report(self) -> None:
        driver = self.driver
        if driver.plan.objective is not None:
            self.learnt.append([(~driver.objective, self.searcher.root_lower(driver.objective))])
        self.channel.send("progress", self.learnt, driver.engine.counters)
        self.learnt = []

    def take_in(self) -> None:
        driver = self.driver
        for kind, *content in self.inbox:
            if kind == "clauses":
                for clause in content[0]:
                    self.searcher.add_learnt(clause)
            elif driver.best is None or content[0] < driver.best:
                driver.best = content[0]
                self.searcher.phases.adopt(*content[1])
        self.inbox.clear()


class Portfolio:
    """`describe` renders a worker's solution; `prepare` is called first in each worker."""

    def __init__(
        self,
        driver: Driver,
        describe: Callable[[], Any],
        prepare: Callable[[], None],
        say: Callable[[str], None],
    ) -> None:
        self.driver = driver
        self.describe = describe
        self.prepare = prepare
        self.say = say
        self.workers: dict[Channel, int] = {}  # and its process
        self.counters: dict[Channel, dict[str, int]] = {}

    def start(self, number: int) -> None:
        ours, theirs = socket.socketpair()
        parent = os.getpid()
        process = os.fork()
        if process:
            theirs.close()
            ours.setblocking(False)
            self.workers[Channel(ours)] = process
            return
        try:
            self.prepare()
            for connection in (ours, *(channel.socket for channel in self.workers)):
                connection.close()
            if os.getppid() == parent:
                self.driver.become_worker(number)
                Worker(self.driver, Channel(theirs), self.describe).run()
        except Exception as error:
            self.say(f"worker {number}: {error!r}")
        finally:
            os._exit(0)

    def events(self) -> Iterator[Any]:
        """Each improving solution's description, and None now and then. Ends with a proof."""
        try:
            for number in range(self.driver.options.workers):
                self.start(number)
        except OSError as error:
            self.say(f"warning: only {len(self.workers)} workers could start: {error.strerror}")
        try:
            while self.workers:
                waiting = [channel for channel in self.workers if channel.outgoing]
                readable, writable, _ = select.select(list(self.workers), waiting, [], 0.1)
                for channel in writable:
                    channel.flush()
                for channel in readable:
                    for kind, *content in channel.receive():
                        if kind == "exhausted":
                            return
                        yield getattr(self, f"on_{kind}")(channel, *content)
                    if not channel.is_open:
                        os.waitpid(self.workers.pop(channel), 0)
                        self.say(f"warning: a worker died; {len(self.workers)} left")
            raise ChildProcessError("every worker died before the search was complete")
        finally:
            for process in self.workers.values():
                with contextlib.suppress(ProcessLookupError):
                    os.kill(process, signal.SIGKILL)

    def on_solution(self, source: Channel, value: int | None, phases: Any, description: Any) -> Any:
        driver = self.driver
        if value is not None:
            if driver.best is not None and value >= driver.best:
                return None
            driver.best = value
            for channel in self.workers.keys() - {source}:
                if len(channel.outgoing) <= LONGEST_BACKLOG:
                    channel.send("solution", value, phases)
        return description

    def on_progress(self, source: Channel, clauses: list[Any], counters: dict[str, int]) -> None:
        driver = self.driver
        for channel in self.workers.keys() - {source}:
            if clauses and len(channel.outgoing) <= LONGEST_BACKLOG:
                channel.send("clauses", clauses)
        if driver.plan.objective is not None:
            driver.shared_bound = max(driver.shared_bound, clauses[-1][0][1])
        self.counters[source] = counters
        driver.engine.counters = {
            name: (max if name == "peak_depth" else sum)(c[name] for c in self.counters.values())
            for name in counters
        }
