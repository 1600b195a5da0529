"""Run a command as a whole process and measure its wall time and peak memory."""

import contextlib
import os
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | Path]


@dataclass
class Run:
    seconds: float
    megabytes: float
    status: int
    stdout: str
    stderr: str
    killed: bool


def measure(command: Command, limit: float = 3600) -> Run:
    """Run `command`, killing it and its children after `limit` seconds."""
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=out, stderr=err, start_new_session=True)

        def kill() -> None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)

        timer = threading.Timer(limit, kill)
        timer.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
        finally:
            timer.cancel()
            kill()
        process.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        err.seek(0)
        stdout, stderr = (stream.read().decode(errors="replace") for stream in (out, err))
    return Run(seconds, usage.ru_maxrss / 1024, process.returncode, stdout, stderr, seconds >= limit)


def fastest(command: Command, repeats: int = 3) -> Run:
    """The quickest of several runs, each of which must succeed."""
    runs = [measure(command) for _ in range(repeats)]
    for run in runs:
        if run.status != 0:
            raise SystemExit(f"{command[0]} exited with status {run.status}: {run.stderr}")
    return min(runs, key=lambda run: run.seconds)
