"""Thin out long improving solutions, which MiniZinc may take seconds each to print."""

from __future__ import annotations

import fcntl
import os
import stat
import termios
from time import monotonic

from fzn_tree.flatzinc import protocol

SECONDS_PER_BYTE = 2e-5


class Pacer:
    """A solution waits while the last is recent or unread, and a better one takes its place.

    So the search never stalls on a slow reader. What still waits at the end is printed then.
    """

    def __init__(self) -> None:
        self.waiting = 0  # the length of the held solution
        self.next_time = 0.0

    def offer(self, text: bytes) -> None:
        protocol.hold_solution(text)
        self.waiting = len(text)
        self.update()

    def update(self) -> None:
        if self.waiting and monotonic() >= self.next_time and not is_reader_behind():
            protocol.release_solution()
            self.next_time = monotonic() + SECONDS_PER_BYTE * self.waiting
            self.waiting = 0


def is_reader_behind() -> bool:
    try:
        if not stat.S_ISFIFO(os.fstat(1).st_mode):
            return False
        return any(fcntl.ioctl(1, termios.FIONREAD, bytes(4)))
    except OSError:
        return False
