"""`--draw`: each solution's graphs as Graphviz source, sent to a helper that renders the last."""

import contextlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

from fzn_tree.errors import InputError
from fzn_tree.flatzinc import protocol
from fzn_tree.flatzinc.figures import figures_of, graphviz_source
from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.solution import Solution


def start_helper(path: str, source: int) -> subprocess.Popen[bytes]:
    """It stays in our process group, so what kills us kills it, but never hears a polite signal."""
    script = Path(__file__).with_name("render.py")
    command = [sys.executable, "-I", str(script), path, str(os.getpid())]
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
    try:
        return subprocess.Popen(command, stdin=source, stdout=2)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


class Picture:
    """The solver waits for the helper as it exits, even at a time limit or an interrupt."""

    def __init__(self, model: FlatModel, path: str) -> None:
        self.figures = figures_of(model)
        if not self.figures:
            raise InputError("--draw needs a model with a tree, path, circuit or graph constraint")
        if Path(path).is_dir() or not os.access(Path(path).parent, os.W_OK):
            raise InputError(f"--draw cannot write to {path}")
        if path.lower().endswith(".svg") and not shutil.which("dot"):
            raise InputError(
                "--draw needs Graphviz (the `dot` command) for .svg; .dot needs nothing"
            )
        reading, self.pipe = os.pipe()
        self.helper = start_helper(path, reading)
        os.close(reading)
        protocol.wait_at_exit(self.helper.pid, self.pipe)

    def update(self, solution: Solution) -> None:
        data = graphviz_source(self.figures, solution).encode() + b"\0"
        with contextlib.suppress(BrokenPipeError):
            while data:
                data = data[os.write(self.pipe, data) :]
