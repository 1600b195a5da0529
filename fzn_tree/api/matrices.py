"""Square matrices from NumPy, SciPy or nested lists. Neither library is imported."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from numbers import Number
from typing import Protocol, cast

from fzn_tree.api.numeric import exact, is_masked


class Array(Protocol):
    shape: tuple[int, ...]

    def tolist(self) -> list[object]: ...


class Indices(Protocol):
    def tolist(self) -> list[int]: ...


class Sparse(Protocol):
    shape: tuple[int, ...]
    format: str
    indptr: Indices
    indices: Indices
    data: Array

    def tocsr(self, copy: bool) -> Sparse: ...
    def sum_duplicates(self) -> None: ...
    def eliminate_zeros(self) -> None: ...


def is_matrix(value: object) -> bool:
    """A labelled table, which has `keys`, is not one: its labels might not be in the node order."""
    is_dense = hasattr(value, "shape") and hasattr(value, "tolist") and not hasattr(value, "keys")
    return is_dense or hasattr(value, "tocsr") or isinstance(value, list | tuple)


def arcs_of(matrix: object) -> list[dict[int, object]]:
    """By row and column, the entries that are arcs to scipy.sparse.csgraph, and infinite ones.

    Those are the stored entries of a sparse matrix, the unmasked ones of a masked matrix, and the
    nonzero ones of any other. NaN is no arc in the last two.
    """
    if hasattr(matrix, "tocsr"):
        return sparse_rows(cast(Sparse, matrix), "the graph")
    rows = dense_rows(matrix, "the graph")
    sources = matrix if isinstance(matrix, list | tuple) else [matrix] * len(rows)
    return [
        {j: x for j, x in enumerate(row) if x is not False and not is_blank(x)}
        if hasattr(source, "filled")  # it is masked; a row from pandas has a `mask` too
        else {j: x for j, x in enumerate(row) if x and not is_blank(x)}
        for source, row in zip(sources, rows, strict=True)
    ]


def entries_at(matrix: object, places: list[list[int]]) -> list[dict[int, object]]:
    """For each row, its entries in the given columns. A blank one is infinite."""
    if hasattr(matrix, "tocsr"):
        stored = sparse_rows(cast(Sparse, matrix), "the weights")
        require_size(len(stored), len(places))
        return [{j: row.get(j, 0) for j in js} for row, js in zip(stored, places, strict=True)]
    rows = dense_rows(matrix, "the weights")
    require_size(len(rows), len(places))
    return [
        {j: inf if is_blank(row[j]) else row[j] for j in js}
        for row, js in zip(rows, places, strict=True)
    ]


def is_blank(entry: object) -> bool:
    """Whether an entry of a dense matrix is masked or NaN."""
    if type(entry) is float:
        return entry != entry
    number = exact(entry)
    return number != number if number is not None else entry is None or is_masked(entry)


def require_size(size: int, nodes: int) -> None:
    if size != nodes:
        raise ValueError(f"the weight matrix is {size} by {size}, but the graph has {nodes} nodes")


def require_square(shape: tuple[int, ...], role: str) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"the matrix of {role} must be square, not of shape {shape}")


def sparse_rows(matrix: Sparse, role: str) -> list[dict[int, object]]:
    require_square(matrix.shape, role)
    # Whole diagonals and blocks are stored, so a zero in one was not put there as an arc.
    is_padded = matrix.format == "dia" or getattr(matrix, "blocksize", (1, 1)) != (1, 1)
    matrix = matrix.tocsr(copy=True)
    matrix.sum_duplicates()
    if is_padded:
        matrix.eliminate_zeros()
    starts, columns, entries = matrix.indptr.tolist(), matrix.indices.tolist(), matrix.data.tolist()
    spans = map(slice, starts, starts[1:])
    return [dict(zip(columns[span], entries[span], strict=True)) for span in spans]


def dense_rows(matrix: object, role: str) -> list[Sequence[object]]:
    if isinstance(matrix, list | tuple):
        return [checked_row(row, number, len(matrix), role) for number, row in enumerate(matrix)]
    require_square(cast(Array, matrix).shape, role)
    return cast("list[Sequence[object]]", cast(Array, matrix).tolist())


def checked_row(row: object, number: int, size: int, role: str) -> Sequence[object]:
    row = row.tolist() if hasattr(row, "tolist") else row
    if not isinstance(row, Sequence) or isinstance(row, str):
        raise TypeError(f"row {number} of {role} must be a list of numbers, not {row!r}")
    if len(row) != size:
        cause = f"it has {size} rows, and row {number} has {len(row)} entries"
        raise ValueError(f"the matrix of {role} must be square, but {cause}")
    for kind in set(map(type, row)) - {type(None)}:
        if issubclass(kind, str) or not (issubclass(kind, Number) or hasattr(kind, "__float__")):
            raise TypeError(f"row {number} of {role} holds a {kind.__name__}, not only numbers")
    return row
