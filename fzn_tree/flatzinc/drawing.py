"""`--draw`: each solution's graphs as Graphviz source, sent to a helper that renders the last."""

import contextlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

from fzn_tree.errors import InputError
from fzn_tree.flatzinc import protocol
from fzn_tree.flatzinc.figures import figures_of, graphviz_source
from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.solution import Solution


class Picture:
    """The helper outlives a time limit or an interrupt, so the best solution is drawn even then."""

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
        command = [sys.executable, "-I", str(Path(__file__).with_name("render.py")), path]
        self.helper = subprocess.Popen(command, stdin=reading, stdout=2, start_new_session=True)
        os.close(reading)
        protocol.wait_at_exit(self.helper.pid, self.pipe)

    def update(self, solution: Solution) -> None:
        data = graphviz_source(self.figures, solution).encode() + b"\0"
        with contextlib.suppress(BrokenPipeError):
            while data:
                data = data[os.write(self.pipe, data) :]
