"""Players and the edges between them, before any payoffs."""

from __future__ import annotations

import json
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from . import _display, _jobs, _keywords, _native, _numbers
from ._keywords import EdgeOptions, Limits, Path, Positions, TableOptions
from ._output import select_format, write_and_return
from ._players import Node, Players
from ._results.structure import Structure
from ._sources import frames, graphs, matrices, tables
from ._sources.found import Found
from ._subject import PICTURES

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _to_simplest_type(weight: Fraction) -> int | float | Fraction:
    if weight.denominator == 1:
        return weight.numerator
    return (
        float(weight) if abs(weight) < 2**53 and Fraction(repr(float(weight))) == weight else weight
    )


class Network:
    """A simple network, made by a `from_` method, `read_network` or `generate`.

    In a directed one, the edge `(a, b)` makes `a`'s investment count for `b`, and `reverse=True`
    turns the given edges round. Loops and repeats are dropped with a warning. The other keywords
    are the command's options for reading, and every source is read by the same rules as a file.

    `weighted=True` keeps the weights. So does naming their attribute or column with `weight`,
    unless `min_weight` is given too. `directed=False` and `weighted=False` drop directions and
    weights that would otherwise be an error.
    """

    def __init__(
        self, native: _native.Network, players: Players, summary: Mapping[str, Any] | None = None
    ) -> None:
        self._found = Found(native, players, summary=summary)

    @staticmethod
    def _from_parts(found: Found) -> Network:
        network = object.__new__(Network)
        network._found = found
        return network

    @property
    def _native(self) -> _native.Network:
        return self._found.native

    @property
    def _players(self) -> Players:
        return self._found.players

    @staticmethod
    def from_networkx(graph: Any, **reading: Unpack[EdgeOptions]) -> Network:
        """The network of a networkx graph. By default it is directed if the graph is."""
        return Network._from_parts(
            graphs.read_networkx(graph, _keywords.request(reading, EdgeOptions))
        )

    @staticmethod
    def from_igraph(graph: Any, **reading: Unpack[EdgeOptions]) -> Network:
        """As `from_networkx`. The players are the vertices' names, or else their indices."""
        return Network._from_parts(
            graphs.read_igraph(graph, _keywords.request(reading, EdgeOptions))
        )

    @staticmethod
    def from_matrix(
        matrix: Any, *, nodes: Iterable[Node] | None = None, **reading: Unpack[TableOptions]
    ) -> Network:
        """The network of an adjacency matrix: an array, a table or a list of rows.

        `nodes` names the rows. One-way entries in both triangles need `directed` to be set.
        """
        if tables.is_table(matrix):
            _keywords.reject_unknown(reading, TableOptions.__annotations__)
            return Network._from_parts(frames.read_matrix(matrix, nodes, reading))
        _keywords.reject_unknown(reading, [*EdgeOptions.__annotations__, "two_mode"])
        return Network._from_parts(
            matrices.read_matrix(matrix, nodes, _keywords.request(reading, TableOptions))
        )

    @staticmethod
    def from_edges(
        edges: Iterable[Any], *, nodes: Iterable[Node] | None = None, **reading: Unpack[EdgeOptions]
    ) -> Network:
        """The network of a list of pairs, or of triples with weights.

        `nodes` gives all the players, and their order.
        """
        if tables.is_table(edges):
            return Network.from_pandas(edges, nodes=nodes, **reading)
        return Network._from_parts(
            graphs.read_pairs(edges, nodes, _keywords.request(reading, EdgeOptions))
        )

    @staticmethod
    def from_pandas(
        edges: Any,
        *,
        columns: Sequence[Hashable] | None = None,
        nodes: Iterable[Node] | None = None,
        **reading: Unpack[TableOptions],
    ) -> Network:
        """The network of a table of pandas, polars or pyarrow, or of a list of records.

        It is read as its CSV would be, so messages count the header as line 1. `columns` are the
        labels of those that hold the ends.
        """
        _keywords.reject_unknown(reading, TableOptions.__annotations__)
        return Network._from_parts(frames.read_edges(edges, columns, nodes, reading))

    @property
    def players(self) -> tuple[Node, ...]:
        """The players in order."""
        return self._players.nodes

    @property
    def edges(self) -> list[tuple[Node, Node]]:
        """Each edge once."""
        ends = [self.players[end] for end in self._native.ends()]
        return list(zip(ends[::2], ends[1::2], strict=True))

    @property
    def read_summary(self) -> Mapping[str, Any] | None:
        """What was read, dropped and merged: the `read` object of the command's JSON."""
        return self._found.summary

    @property
    def directed(self) -> bool:
        """Whether each edge counts in one direction only."""
        return self._native.is_directed()

    @property
    def weighted(self) -> bool:
        """Whether some edge has a weight other than 1."""
        return self._native.is_weighted()

    @property
    def weights(self) -> dict[tuple[Node, Node], Fraction]:
        """The weight of each of the `edges`."""
        texts = self._native.weights() or ["1"] * self._native.edge_count()
        return dict(zip(self.edges, map(_numbers.fraction, texts), strict=True))

    def classify(self, **limits: Unpack[Limits]) -> Structure:
        """The structure, and the plan for each problem under payoffs of any shape."""
        request = json.dumps(_keywords.request(limits, Limits))
        record = json.loads(_jobs.run(_native.classify, self._native, request))
        return Structure(self._native, record)

    def draw(
        self,
        path: Path | None = None,
        *,
        format: str | None = None,
        positions: Positions | None = None,
    ) -> str:
        """The network as svg, dot or graphml, which is also written to `path`."""
        position_request = _keywords.positions(positions, self._players)
        request = json.dumps({"format": select_format(path, format, PICTURES)} | position_request)
        return write_and_return(_jobs.run(_native.write_network, self._native, request), path)

    def to_networkx(self) -> Any:
        """A new networkx graph. A `weight` is a Fraction only if no int or float means it."""
        import networkx

        graph = networkx.DiGraph() if self.directed else networkx.Graph()
        graph.add_nodes_from(self.players)
        if self.weighted:
            graph.add_weighted_edges_from(
                (a, b, _to_simplest_type(weight)) for (a, b), weight in self.weights.items()
            )
        else:
            graph.add_edges_from(self.edges)
        return graph

    def _summary(self) -> _display.Row:
        edges = self._native.edge_count()
        kinds = {"directed": self.directed or None, "weighted": self.weighted or None}
        return {"players": len(self.players), "edges": edges, **kinds}

    def __repr__(self) -> str:
        return _display.format_repr("Network", self._summary())

    def _repr_html_(self) -> str:
        if _display.is_drawable(len(self.players), self._native.edge_count()):
            return _display.format_image(self.draw())
        return _display.format_fields(self._summary())
