"""Long improving solutions that wait for their reader. MiniZinc may take seconds to print each."""

from __future__ import annotations

import fcntl
import os
import select
import stat
import termios
from collections import deque
from time import monotonic, sleep

from fzn_tree.flatzinc import protocol

MOST_BYTES = 1 << 25  # that wait; past this, the search waits for the reader
# In seconds.
PATIENCE = 0.01  # with the reader, after each write
POLL = 0.0002


class Backlog:
    """Prints every solution in order, and lets the search go on while the reader is busy.

    The best is also held, so that a time limit or a signal prints it in place of all that waits.
    An empty pipe does not show that the reader is ready: it may be busy with what it has read. So
    a solution's first byte, which is the same in all, goes ahead, and the rest once that is read.
    """

    def __init__(self) -> None:
        self.waiting: deque[bytes] = deque()
        self.size = 0
        self.sent = 0  # bytes of the next solution
        self.status_line = b""
        self.written_at = 0.0

    def add(self, text: bytes) -> None:
        protocol.hold_solution(text[self.sent :])
        self.waiting.append(text)
        self.size += len(text)
        self.update()

    def update(self) -> None:
        while self.waiting:
            if self.size > MOST_BYTES or not is_reader_behind():
                self.write()
            elif monotonic() < self.written_at + PATIENCE:
                sleep(POLL)
            else:
                return

    def write(self) -> None:
        if self.sent:
            self.size -= len(self.waiting[0])
            text, self.sent = self.waiting.popleft()[1:], 0
        else:
            text, self.sent = self.waiting[0][:1], 1
        protocol.print_and_hold(text, self.ending())
        self.written_at = monotonic()

    def ending(self) -> bytes:
        return (self.waiting[-1][self.sent :] if self.waiting else b"") + self.status_line

    def drain(self, status_line: bytes) -> None:
        """Print at least all but the best. What is left is held, with the status."""
        self.status_line = status_line
        protocol.print_and_hold(b"", self.ending())
        while len(self.waiting) > 1:
            self.update()
            sleep(PATIENCE)


def is_reader_behind() -> bool:
    """One that has gone is not, so that the next write ends the process."""
    poller = select.poll()
    poller.register(1, 0)
    try:
        if not stat.S_ISFIFO(os.fstat(1).st_mode) or poller.poll(0):
            return False
        return any(fcntl.ioctl(1, termios.FIONREAD, bytes(4)))
    except OSError:
        return False
