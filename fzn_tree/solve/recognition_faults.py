"""Recognition only adds, so a fault in it need cost only speed: users get one warning.

Tests get the exception.
"""

from __future__ import annotations

import os

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from mmap import mmap
    from typing import TypeVar

    from fzn_tree.options import Options

    Result = TypeVar("Result")

WARNING = "warning: recognition failed"
FAULTS = (
    *(ArithmeticError, AssertionError, AttributeError, LookupError),
    *(RuntimeError, StopIteration, TypeError, ValueError),
)


def warning_once(say: Callable[[str], None]) -> Callable[[str], None]:
    """For the stages of one run, each of which may meet the same fault."""
    warnings: list[str] = []

    def filtered(text: str) -> None:
        if not (text.startswith(WARNING) and warnings):
            warnings.extend([text] * text.startswith(WARNING))
            say(text)

    return filtered


class RecognitionFaults:
    def __init__(self, options: Options, say: Callable[[str], None]) -> None:
        self.options, self.say = options, say
        self.has_warned: bytearray | mmap = bytearray(1)
        if options.workers > 1:  # forked workers share this byte
            import mmap

            self.has_warned = mmap.mmap(-1, 1)

    def attempt(self, step: Callable[[], Result]) -> Result | None:
        try:
            return step()
        except FAULTS as fault:
            self.report(fault)
            return None

    def report(self, fault: Exception) -> None:
        if self.options.checks_all or os.environ.get("FZN_TREE_STRICT") == "1":
            raise fault
        if not self.has_warned[0]:
            self.has_warned[0] = 1
            self.say(
                f"{WARNING} with {fault!r}, which is a fault in fzn-tree; "
                "the search goes on without it, and may be slower"
            )
