"""What the optimising functions return."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Self

from fzn_tree.api.graph_input import Edge
from fzn_tree.api.pictures import Picture


class Pictured:
    """The picture is no field, so it stays out of comparisons, `repr` and `asdict`."""

    _picture: Picture | None = None

    def _with(self, picture: Picture) -> Self:
        object.__setattr__(self, "_picture", picture)
        return self

    def _repr_svg_(self) -> str | None:
        return self._picture.svg() if self._picture else None


@dataclass(frozen=True)
class Partition(Pictured):
    """No partition costs less than `bound`; `optimal` says that none costs less than this one."""

    __module__ = "fzn_tree.api"  # its public name, in pickles

    successors: dict[Hashable, Hashable]
    cost: float
    bound: float
    optimal: bool


@dataclass(frozen=True)
class Subgraph(Pictured):
    """No answer is better than `bound`; `optimal` says that none is better than this one.

    An edge is a pair of nodes, followed by its key if the graph is a NetworkX multigraph.
    """

    __module__ = "fzn_tree.api"

    nodes: list[Hashable]
    edges: list[Edge]
    cost: float
    bound: float
    optimal: bool
