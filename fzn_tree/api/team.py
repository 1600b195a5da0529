"""Search in a fresh interpreter, which can be ended at any moment and can have workers.

Workers are forked, and a fork of the user's process would inherit whatever locks its other threads
held: a notebook always has some. So the model goes to a new process, which forks the workers and
sends its reports back.
"""

from __future__ import annotations

import os
import signal
from collections.abc import Generator
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe

from fzn_tree.errors import SolutionError, WorkerError, say
from fzn_tree.model import serial
from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.solution import Solution
from fzn_tree.model.subproblem import NO_BOUND
from fzn_tree.options import Options
from fzn_tree.parallel.spawning import spawn
from fzn_tree.solve.pipeline import Pipeline

LONGEST_WAIT = 0.05  # seconds


def reports(model: FlatModel, workers: int) -> Generator[tuple[Solution | None, int], None, None]:
    """As `solving.reports`. The processes end when it does, however that comes about."""
    ours, theirs = Pipe()
    with ours:
        with theirs:
            leader = spawn(__name__, theirs.fileno())
        try:
            ours.send((serial.to_bytes(model), workers))
            yield from received(ours)
        except (EOFError, ConnectionError):
            raise WorkerError("the process that was searching died") from None
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(leader.pid, signal.SIGKILL)
            leader.wait()


def received(connection: Connection) -> Generator[tuple[Solution | None, int], None, None]:
    while True:
        message = connection.recv() if connection.poll(LONGEST_WAIT) else (None, NO_BOUND)
        if isinstance(message, Exception):
            raise message
        if message is None:
            return
        yield message


def serve(descriptor: int) -> None:
    """If the user's process has gone, the next report fails, and that ends the workers."""
    from fzn_tree.parallel.forking import Forked

    connection = Connection(descriptor)
    forked = Forked(say, connection.close)
    try:
        data, workers = connection.recv()
        options = Options()
        options.workers = workers
        try:
            run = Pipeline(serial.from_bytes(data), options, say, team=forked)
            for solution in run.events():
                connection.send((solution, int(run.bound() or 0)))
            connection.send(None)
        except (MemoryError, SolutionError, WorkerError) as error:
            connection.send(error)
    except (EOFError, ConnectionError):
        pass
    finally:
        forked.close()
