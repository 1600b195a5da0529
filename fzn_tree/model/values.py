"""FlatZinc values as Python objects, for the parts of a model that are small or rare."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator, Sequence
    from typing import TypeAlias

RANGE = 2**63 - 2  # every integer variable lies in -RANGE..RANGE
MAX_ELEMENTS = 10_000_000  # that a set variable may hold


class Reference:
    """A variable, by its place among the model's declarations. It never equals a number."""

    __slots__ = ("number",)

    def __init__(self, number: int) -> None:
        self.number = number

    def __eq__(self, other: object) -> bool:
        return type(other) is Reference and other.number == self.number

    def __hash__(self) -> int:
        return self.number

    def __repr__(self) -> str:
        return f"Reference({self.number})"


class Ranges:
    """A constant set, as ascending ranges with gaps between them.

    The ends of a set of floats are floats, though they are typed as those of the usual case.
    """

    __slots__ = ("pairs",)

    def __init__(self, pairs: Sequence[tuple[float, float]]) -> None:
        self.pairs: list[tuple[int, int]] = pairs  # type: ignore[assignment]

    def __eq__(self, other: object) -> bool:
        return type(other) is Ranges and other.pairs == self.pairs

    def __hash__(self) -> int:
        return hash(tuple(self.pairs))

    def __repr__(self) -> str:
        return f"Ranges({self.pairs})"

    @staticmethod
    def of(values: Iterable[int]) -> Ranges:
        pairs: list[tuple[int, int]] = []
        for value in sorted(set(values)):
            start = pairs.pop()[0] if pairs and pairs[-1][1] == value - 1 else value
            pairs.append((start, value))
        return Ranges(pairs)

    def size(self) -> int:
        return int(sum(high - low + 1 for low, high in self.pairs))

    def __iter__(self) -> Iterator[int]:
        for low, high in self.pairs:
            yield from range(low, high + 1)

    def __contains__(self, value: int) -> bool:
        if len(self.pairs) == 1:
            return self.pairs[0][0] <= value <= self.pairs[0][1]
        from bisect import bisect_right

        index = bisect_right(self.pairs, (value, float("inf")))
        return index > 0 and value <= self.pairs[index - 1][1]


class Call:
    """An annotation, with no arguments if it is a bare name."""

    __slots__ = ("arguments", "name")

    def __init__(self, name: str, arguments: list[object]) -> None:
        self.name = name
        self.arguments = arguments

    def __eq__(self, other: object) -> bool:
        return type(other) is Call and (other.name, other.arguments) == (self.name, self.arguments)

    def __repr__(self) -> str:
        return f"Call({self.name!r}, {self.arguments})"


if TYPE_CHECKING:
    Scalar: TypeAlias = int | float | Ranges | Reference
    Argument: TypeAlias = Scalar | Sequence[Scalar]
    Shape: TypeAlias = list[tuple[int, int]]  # the index ranges of an array
