"""Adjacency matrices of numpy and scipy, and lists of rows."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain
from typing import Any

from .._errors import wrong_type
from .._keywords import Request
from .._players import Node
from .found import Found, index_nodes
from .graphs import Graph, to_text


def read_matrix(matrix: Any, nodes: Iterable[Node] | None, request: Request) -> Found:
    """A matrix, in which an entry that is not zero is an edge from its row to its column."""
    (height, width), rows, columns, values = _find_nonzeros(matrix)
    two_mode = request.get("two_mode", False)
    if height != width and not two_mode:
        raise ValueError(
            f"the matrix must be square, not {height} by {width}; set two_mode=True if rows and "
            "columns are two kinds of player, and for pairs use from_edges"
        )
    size, first = (height + width, height) if two_mode else (height, 0)
    players = list(index_nodes(range(size) if nodes is None else nodes, "nodes"))
    if len(players) != size:
        raise ValueError(
            f"the matrix has {size} players and nodes has {len(players)}; name each once"
        )
    ends = list(chain.from_iterable(zip(rows, (first + column for column in columns), strict=True)))
    source = Graph(players, ends, "entries", {"": [to_text(value) or "NA" for value in values]})
    return source.read("matrix", request)


def _find_nonzeros(matrix: Any) -> tuple[tuple[int, int], list[int], list[int], list[Any]]:
    """The shape, and the rows, columns and values of the entries that are not zero."""
    if not hasattr(matrix, "shape"):
        if not isinstance(matrix, (list, tuple)):
            raise wrong_type("matrix", "a numpy or scipy matrix, a table or a list of rows", matrix)
        is_row = [isinstance(row, (list, tuple)) or getattr(row, "ndim", 0) == 1 for row in matrix]
        if not all(is_row) or len(set(map(len, matrix))) > 1:
            raise ValueError("the rows of the matrix must be lists of one length")
        cells = [
            (a, b, value)
            for a, row in enumerate(matrix)
            for b, value in enumerate(row)
            if value != 0
        ]
        shape = len(matrix), len(matrix[0]) if matrix else 0
        return (
            shape,
            [cell[0] for cell in cells],
            [cell[1] for cell in cells],
            [cell[2] for cell in cells],
        )
    if len(matrix.shape) != 2:
        raise ValueError(f"the matrix must be square, not {matrix.shape}")
    if hasattr(matrix, "tocoo"):
        sparse = matrix.tocoo(copy=True)
        sparse.sum_duplicates()
        sparse.eliminate_zeros()
        return matrix.shape, sparse.row.tolist(), sparse.col.tolist(), _to_list(sparse.data)
    rows, columns = (matrix != 0).nonzero()
    return (
        matrix.shape,
        rows.tolist(),
        columns.tolist(),
        _to_list(matrix.__array__()[rows, columns]),
    )


def _to_list(values: Any) -> list[Any]:
    return list(values if values.dtype in ("float16", "float32") else values.tolist())
