"""`--draw`: each solution's graphs, sent to a helper that writes the last.

A map is sent as finished SVG. Anything else is Graphviz source.
"""

import contextlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

from fzn_tree.drawing.dot import dot
from fzn_tree.drawing.sheet import Sheet
from fzn_tree.drawing.svg import svg
from fzn_tree.errors import InputError
from fzn_tree.flatzinc import protocol
from fzn_tree.flatzinc.figures import Canvas, figures_of, scene_of, sharing_nodes
from fzn_tree.flatzinc.positions import positions_of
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
        self.is_svg = path.lower().endswith(".svg")
        self.numbers, self.positions = positions_of(model, [f.nodes for f in self.figures])
        self.sheet = Sheet(self.positions) if self.positions else None
        if self.is_svg and not self.sheet and not shutil.which("dot"):
            raise InputError(
                "--draw needs Graphviz (the `dot` command) for .svg, unless the model gives "
                "positions with draw_at; .dot needs nothing"
            )
        reading, self.pipe = os.pipe()
        self.helper = start_helper(path, reading)
        os.close(reading)
        protocol.wait_at_exit(self.helper.pid, self.pipe)

    def source(self, solution: Solution) -> str:
        values = solution.values
        if self.sheet:
            scene = scene_of(self.figures, Canvas(self.numbers, self.positions), values)
            return svg(scene, self.sheet) if self.is_svg else dot([scene], self.sheet)
        teams = sharing_nodes(self.figures, values)
        return dot([scene_of(team, Canvas(team[0].nodes), values) for team in teams])

    def update(self, solution: Solution) -> None:
        data = self.source(solution).encode() + b"\0"
        with contextlib.suppress(BrokenPipeError):
            while data:
                data = data[os.write(self.pipe, data) :]
