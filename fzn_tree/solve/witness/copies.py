"""Call a function in a forked copy of the process, so that nothing it does changes the search."""

from __future__ import annotations

import os
import pickle
import signal
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar, cast

from fzn_tree.errors import WorkerError

Result = TypeVar("Result")


def in_a_copy(function: Callable[[], Result]) -> Result:
    """Returns or raises what the function does."""
    reading, writing = os.pipe()
    with open(reading, "rb") as incoming, open(writing, "wb") as outgoing:
        if not (process := os.fork()):
            try:
                incoming.close()
                for number in (signal.SIGINT, signal.SIGTERM):  # only the original may print
                    signal.signal(number, signal.SIG_DFL)
                pickle.dump(outcome_of(function), outgoing)
                outgoing.flush()
            finally:
                os._exit(0)
        outgoing.close()
        data = incoming.read()
    with suppress(ChildProcessError):
        os.waitpid(process, 0)
    if not data:
        raise WorkerError("the process that follows the witness has died")
    outcome = pickle.loads(data)
    if isinstance(outcome, Exception):
        raise outcome
    return cast(Result, outcome)


def outcome_of(function: Callable[[], Result]) -> Result | Exception:
    try:
        return function()
    except Exception as error:
        return error
