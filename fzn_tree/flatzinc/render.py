"""The drawing helper: read sources, each ending in a zero byte, and draw the last one.

A source is for Graphviz, or is SVG already.

MiniZinc kills a solver a second after its time limit, and sooner after Ctrl-C, which is too soon
for a good layout of a large graph. So the layout starts whenever the search goes quiet, and at the
end a rough picture holds the place until the good one is done. Nothing is written once the solver
has gone.
"""

import os
import select
import subprocess
import sys
import tempfile
from pathlib import Path

QUIET_SECONDS = 0.2
ROUGH_LAYOUT = b"layout=twopi overlap=true ranksep=1.2"  # takes linear time


class Layout:
    """Graphviz at work on one source."""

    def __init__(self, source: bytes) -> None:
        self.output = tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as the layout)
        with tempfile.TemporaryFile() as given:
            given.write(source)
            given.seek(0)
            self.process = subprocess.Popen(["dot", "-Tsvg"], stdin=given, stdout=self.output)

    def is_done(self) -> bool:
        return self.process.poll() is not None

    def picture(self) -> bytes:
        if self.process.wait():
            raise OSError(f"Graphviz ended with status {self.process.returncode}")
        self.output.seek(0)
        return self.output.read()

    def cancel(self) -> None:
        self.process.kill()
        self.process.wait()
        self.output.close()


class Canvas:
    def __init__(self, path: Path, solver: int) -> None:
        self.is_svg = path.suffix.lower() == ".svg"
        self.path = path.resolve()
        self.solver = solver
        self.source = b""
        self.is_current = True  # whether the file shows the source
        self.layout: Layout | None = None

    def take(self, source: bytes) -> None:
        if self.layout:
            self.layout.cancel()
        self.source, self.is_current, self.layout = source, False, None

    def advance(self) -> None:
        """Do what can be done without waiting."""
        if self.is_current:
            return
        if self.is_svg and not self.source.startswith(b"<svg"):
            self.layout = self.layout or Layout(self.source)
            if not self.layout.is_done():
                return
        self.write(self.layout.picture() if self.layout else self.source)
        self.is_current = True

    def finish(self) -> None:
        self.advance()
        if self.layout and not self.is_current:
            body = self.source.rpartition(b"}")[0]
            self.write(Layout(body + ROUGH_LAYOUT + b"}").picture())
            self.write(self.layout.picture())

    def write(self, content: bytes) -> None:
        """Whole or not at all, since the helper may be killed at any moment."""
        if os.getppid() != self.solver:
            return
        draft = self.path.with_name(f".fzn-tree-{os.getpid()}")
        try:
            draft.write_bytes(content)
            draft.replace(self.path)
        finally:
            draft.unlink(missing_ok=True)


def follow(canvas: Canvas) -> None:
    """Until the solver closes the pipe."""
    rest = b""
    while True:
        if not select.select([0], [], [], QUIET_SECONDS)[0]:
            canvas.advance()
            continue
        chunk = os.read(0, 1 << 20)
        if not chunk:
            return
        *complete, rest = (rest + chunk).split(b"\0")
        if complete:
            canvas.take(complete[-1])


def main(path: Path, solver: int) -> int:
    canvas = Canvas(path, solver)
    try:
        follow(canvas)
        if os.getppid() == solver:
            canvas.finish()
    except OSError as error:
        print(f"fzn-tree: cannot draw {path}: {error}", file=sys.stderr)
        return 1
    finally:
        if canvas.layout:
            canvas.layout.cancel()
    if not canvas.source:
        print(f"fzn-tree: no solution to draw; {path} is unchanged", file=sys.stderr)
    return 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), int(sys.argv[2])))
