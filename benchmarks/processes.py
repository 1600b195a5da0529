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


def measure(command: Command, limit: float = 3600, weigh: bool = False) -> Run:
    """Run `command`, killing it and its children after `limit` seconds."""
    if not weigh:
        return timed(command, limit)
    # A child's peak memory starts from its parent's, so a small parent must come in between.
    with tempfile.NamedTemporaryFile("r") as report:
        run = timed([GNU_TIME, "-q", "-f", "%M", "-o", report.name, *command], limit)
        run.megabytes = int(report.read() or 0) / 1024
    return run


def timed(command: Command, limit: float) -> Run:
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=out, stderr=err, start_new_session=True)

        def kill() -> None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)

        timer = threading.Timer(limit, kill)
        timer.start()
        try:
            process.wait()
            seconds = time.perf_counter() - start
        finally:
            timer.cancel()
            kill()
        out.seek(0)
        err.seek(0)
        stdout, stderr = (stream.read().decode(errors="replace") for stream in (out, err))
    return Run(seconds, 0, process.returncode, stdout, stderr, seconds >= limit)


def fastest(command: Command, repeats: int = 3, weigh: bool = False) -> Run:
    """The quickest of several runs, each of which must succeed."""
    runs = [measure(command, weigh=weigh) for _ in range(repeats)]
    for run in runs:
        if run.status != 0:
            raise SystemExit(f"{command[0]} exited with status {run.status}: {run.stderr}")
    return min(runs, key=lambda run: run.seconds)
