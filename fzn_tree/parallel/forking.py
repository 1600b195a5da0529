"""Workers as processes of this machine, forked from the compiled model."""

from __future__ import annotations

import _socket as socket
import os

from fzn_tree.parallel.channel import Channel, wait_for
from fzn_tree.parallel.coordinator import Coordinator
from fzn_tree.parallel.messages import Learnt, Lost, Message, Pooled
from fzn_tree.parallel.transport import Transport
from fzn_tree.parallel.worker import Worker

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from fzn_tree.parallel.checkpointer import Checkpointer
    from fzn_tree.search.driver import Driver
    from fzn_tree.solve.opening import Opening

SIGKILL = 9  # on every POSIX system; `signal` is slow to import
LONGEST_BACKLOG = 1 << 22  # bytes waiting for a worker, past which it gets no more clauses


def ignore_interrupts() -> None:
    """Ctrl-C reaches the whole process group, and is for the coordinator to act on."""
    import signal

    signal.signal(signal.SIGINT, signal.SIG_IGN)


def kill(process: int) -> None:
    try:
        os.kill(process, SIGKILL)
    except ProcessLookupError:
        return


class Forked(Transport):
    """`prepare` is called first in each new process."""

    def __init__(
        self, say: Callable[[str], None], prepare: Callable[[], None] = ignore_interrupts
    ) -> None:
        self.say = say
        self.prepare = prepare
        self.channels: dict[int, Channel] = {}
        self.processes: dict[int, int] = {}

    def search(self, driver: Driver, checkpointer: Checkpointer | None = None) -> Iterator[bool]:
        """Do what `driver.events` does, with as many workers as its options ask for."""
        count = max(driver.options.workers, 1)
        self.start_all(count, lambda number, link: Worker(driver, number, link).run())
        yield from Coordinator(driver, self, self.say, checkpointer).events()

    def open(self, opening: Opening) -> Iterator[bool]:
        """The same for `opening.events`."""
        from fzn_tree.parallel.opening import events, help_out

        self.start_all(opening.options.workers - 1, lambda n, link: help_out(opening, n + 1, link))
        return events(opening, self)

    def start_all(self, count: int, job: Callable[[int, Channel], None]) -> None:
        try:
            for number in range(count):
                self.start(number, job)
        except OSError as error:
            self.say(f"warning: only {len(self.channels)} workers could start: {error.strerror}")

    def start(self, number: int, job: Callable[[int, Channel], None]) -> None:
        ours, theirs = socket.socketpair()
        parent = os.getpid()
        process = os.fork()
        if process:
            theirs.close()
            ours.setblocking(False)
            self.channels[number], self.processes[number] = Channel(ours), process
            return
        try:
            self.prepare()
            for connection in (ours, *(channel.socket for channel in self.channels.values())):
                connection.close()
            if os.getppid() == parent:
                job(number, Channel(theirs))
        except Exception as error:
            self.say(f"worker {number}: {error!r}")
        finally:
            os._exit(0)

    def workers(self) -> list[int]:
        return list(self.channels)

    def send(self, worker: int, message: Message) -> None:
        channel = self.channels.get(worker)
        if channel and (
            len(channel.outgoing) <= LONGEST_BACKLOG or not isinstance(message, Learnt | Pooled)
        ):
            channel.send(message)

    def receive(self, seconds: float) -> list[tuple[int, Message]]:
        ready = wait_for(list(self.channels.values()), seconds)
        messages: list[tuple[int, Message]] = []
        for worker, channel in list(self.channels.items()):
            if channel in ready:
                channel.flush()
                messages += [(worker, message) for message in channel.receive()]
                if not channel.is_open:
                    self.end(worker)
                    messages.append((worker, Lost()))
        return messages

    def end(self, worker: int) -> None:
        process = self.processes.pop(worker)
        self.channels.pop(worker).socket.close()
        kill(process)
        try:
            os.waitpid(process, 0)
        except ChildProcessError:
            return

    def close(self) -> None:
        for process in self.processes.values():  # so that they all end side by side
            kill(process)
        for worker in self.workers():
            self.end(worker)
