"""Run a command as a whole process and measure its wall time and peak memory."""

import contextlib
import os
import shutil
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

GNU_TIME = shutil.which("gtime") or "/usr/bin/time"
Command = Sequence[str | Path]


@dataclass
class Run:
    seconds: float
    megabytes: float  # 0 unless weighed
    status: int
    stdout: str
    stderr: str
    killed: bool
    timely_stdout: str = ""  # as much of `stdout` as had been written by the deadline


def measure(
    command: Command, limit: float = 3600, weigh: bool = False, deadline: float | None = None
) -> Run:
    """Run `command`, killing it and its children after `limit` seconds."""
    deadline = limit if deadline is None else deadline
    if not weigh:
        return timed(command, limit, deadline)
    # A child's peak memory starts from its parent's, so a small parent must come in between.
    with tempfile.NamedTemporaryFile("r") as report:
        run = timed([GNU_TIME, "-q", "-f", "%M", "-o", report.name, *command], limit, deadline)
        run.megabytes = int(report.read() or 0) / 1024
    return run


def timed(command: Command, limit: float, deadline: float) -> Run:
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=out, stderr=err, start_new_session=True)

        def kill() -> None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)

        sizes: list[int] = []  # of the output at the deadline, if the process lasts until then
        timers = [
            threading.Timer(deadline, lambda: sizes.append(os.fstat(out.fileno()).st_size)),
            threading.Timer(limit, kill),
        ]
        for timer in timers:
            timer.start()
        try:
            process.wait()
            seconds = time.perf_counter() - start
        finally:
            for timer in timers:
                timer.cancel()
                timer.join()
            kill()
        out.seek(0)
        err.seek(0)
        output, errors = out.read(), err.read()
    timely = output[: min(sizes, default=len(output))]
    stdout, stderr, timely_stdout = (x.decode(errors="replace") for x in (output, errors, timely))
    return Run(seconds, 0, process.returncode, stdout, stderr, seconds >= limit, timely_stdout)


def fastest(command: Command, repeats: int = 3, weigh: bool = False) -> Run:
    """The quickest of several runs, each of which must succeed."""
    runs = [measure(command, weigh=weigh) for _ in range(repeats)]
    for run in runs:
        if run.status != 0:
            raise SystemExit(f"{command[0]} exited with status {run.status}: {run.stderr}")
    return min(runs, key=lambda run: run.seconds)
