"""`progress=True`: one line with the best value, the bound and the gap, kept up to date."""

from __future__ import annotations

import sys
from collections.abc import Callable
from time import monotonic

Figures = tuple[float, float, bool]  # a result's `cost`, `bound` and `optimal`

REDRAW_SECONDS = 0.2
LOG_SECONDS = 1.0  # where a line cannot be written over


class Progress:
    """In a notebook the line is an output of the cell. Elsewhere it goes to standard error."""

    def __init__(self, started: float) -> None:
        self.started = started
        self.stream = sys.stderr
        self.in_cell = notebook_display()
        self.is_terminal = self.stream is not None and self.stream.isatty()
        self.is_log = not (self.in_cell or self.is_terminal)
        self.due = 0.0
        self.last = ""
        self.width = 0

    def update(self, figures: Callable[[], Figures | None]) -> None:
        if monotonic() < self.due:
            return
        text = describe(figures())
        if not (self.is_log and text == self.last):
            self.show(text)
            self.due = monotonic() + (LOG_SECONDS if self.is_log else REDRAW_SECONDS)

    def finish(self, figures: Figures | None) -> None:
        self.show(describe(figures), is_last=True)

    def show(self, text: str, is_last: bool = False) -> None:
        self.last = text
        line = f"{monotonic() - self.started:.1f} s: {text}"
        if self.in_cell:
            self.in_cell(line)
        elif self.stream is not None:
            self.width = max(self.width, len(line))
            line = f"\r{line:{self.width}}" if self.is_terminal else line
            print(line, end="\n" * (is_last or self.is_log), file=self.stream, flush=True)


def describe(figures: Figures | None) -> str:
    if figures is None:
        return "no solution"
    best, bound, is_optimal = figures
    values = f"best {number(best)}, bound {number(bound)}"
    if is_optimal or not best:
        return values + ", optimal" * is_optimal
    gap = abs(best - bound)
    return f"{values}, gap {100 * gap / abs(best):.3g}%" if gap < 1000 * abs(best) else values


def number(value: float) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def notebook_display() -> Callable[[str], None] | None:
    """IPython is used only if it is already running a kernel."""
    ipython = sys.modules.get("IPython")
    if ipython is None or not hasattr(ipython.get_ipython(), "kernel"):
        return None
    handle = ipython.display.display({"text/plain": ""}, raw=True, display_id=True)
    return lambda line: handle.update({"text/plain": line}, raw=True)
