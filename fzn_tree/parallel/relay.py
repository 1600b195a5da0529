"""The Dask task: it starts a worker process, and carries its messages to and from two queues.

In a process of its own the search has a core to itself, never holds up Dask's heartbeats, and can
be ended at any moment. The queues live on the scheduler, so no port is opened.

An item on the shared uplink is (worker, serial, bytes). An item on a worker's downlink is (the
serial that the coordinator awaits, bytes). Either may hold no bytes, as a sign of life.
"""

from __future__ import annotations

import socket
from contextlib import suppress
from time import monotonic
from typing import TYPE_CHECKING

from fzn_tree.parallel.channel import Channel, wait_for
from fzn_tree.parallel.spawning import spawn

if TYPE_CHECKING:
    from distributed import Queue

WINDOW = 64  # items that the coordinator has not read, at which the worker is held back
# In seconds.
SIGN_OF_LIFE = 1.0
LONGEST_SILENCE = 60.0


def uplink_name(run: str) -> str:
    return f"{run}-up"


def downlink_name(run: str, worker: int) -> str:
    return f"{run}-down-{worker}"


def relay(run: str, worker: int, job: bytes, period: float) -> None:
    """Trades with the queues once in `period`, until the process or the task is ended."""
    from distributed import Queue, get_client

    client = get_client()
    uplink = Queue(uplink_name(run), client)
    downlink = Queue(downlink_name(run, worker), client)
    ours, theirs = socket.socketpair()
    with ours:
        with theirs:
            process = spawn("fzn_tree.parallel.job", theirs.fileno(), worker)
        try:
            ours.setblocking(False)
            channel = Channel(ours)
            channel.outgoing += job
            carry(worker, channel, uplink, downlink, period)
        finally:
            process.kill()
            process.wait()
            with suppress(Exception):  # the scheduler may have gone
                uplink.close()
                downlink.close()


def carry(worker: int, channel: Channel, uplink: Queue, downlink: Queue, period: float) -> None:
    serial = awaited = 0
    heard_at, sent_at = monotonic(), float("-inf")
    while channel.is_open and not is_cancelled() and monotonic() < heard_at + LONGEST_SILENCE:
        for item in downlink.get(batch=True):
            awaited, heard_at = item[0], monotonic()
            channel.outgoing += item[1]
        has_room = serial < awaited + WINDOW
        trade(channel, monotonic() + period, has_room)
        if has_room and (channel.incoming or monotonic() >= sent_at + SIGN_OF_LIFE):
            uplink.put((worker, serial, bytes(channel.incoming)))
            channel.incoming.clear()
            serial, sent_at = serial + 1, monotonic()


def trade(channel: Channel, until: float, may_read: bool) -> None:
    """Pass bytes to and from the process."""
    while channel.is_open and (left := until - monotonic()) > 0:
        channel.flush()
        if wait_for([channel], left, may_read) and may_read:
            channel.read()


def is_cancelled() -> bool:
    """Dask cannot stop a running task, but marks it when its client cancels it or goes."""
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    is_closing = worker.status.name in ("closing", "closed")
    return is_closing or task is None or task.state not in ("executing", "long-running")
