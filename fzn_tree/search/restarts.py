"""Sequences of conflict budgets between restarts."""

from __future__ import annotations

from itertools import count, repeat

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

NEVER = 2**60


def luby(scale: float) -> Iterator[float]:
    """1, 1, 2, 1, 1, 2, 4, ... times the scale, by Knuth's reluctant doubling."""
    index = length = 1
    while True:
        yield scale * length
        index, length = (index + 1, 1) if index & -index == length else (index, 2 * length)


def geometric(base: float, scale: float) -> Iterator[float]:
    while True:
        yield scale
        scale = min(scale * max(base, 1.0), NEVER)


def budgets(annotation: str, arguments: list[float]) -> Iterator[int]:
    sequence: Iterator[float] = repeat(NEVER)
    if annotation == "restart_luby":
        sequence = luby(*arguments)
    elif annotation == "restart_geometric":
        sequence = geometric(*arguments)
    elif annotation == "restart_linear":
        sequence = count(arguments[0], arguments[0])
    elif annotation == "restart_constant":
        sequence = repeat(*arguments[:1])
    return (max(1, int(min(budget, NEVER))) for budget in sequence)
