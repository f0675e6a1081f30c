"""What all results have."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

from .. import _display
from .._display import Row
from .._errors import wrong_type
from .._keywords import Path, Positions, Request
from .._players import Node
from .._subject import Subject

Record: TypeAlias = dict[str, Any]
Status: TypeAlias = Literal["found", "none", "optimal", "feasible", "unknown"]

PROVED = ("found", "none", "optimal")


class Usage(NamedTuple):
    """What one technique did."""

    runs: int
    successes: int
    seconds: float


class Result(ABC):
    """A result. It can be pickled, and is displayed in a notebook."""

    def __init__(self, record: Record) -> None:
        self._record = record

    @property
    def seconds(self) -> float | None:
        """The time that the search took; None for a part of a larger result."""
        return self._record.get("seconds")

    @property
    def stats(self) -> dict[str, Usage] | None:
        """With `stats=True`, each technique's work."""
        rows = self._record.get("stats")
        return None if rows is None else {name: Usage(*usage) for name, *usage in rows}

    @abstractmethod
    def summary(self) -> dict[str, Any]:
        """The main facts, flat: this result's row in a sweep's DataFrame."""

    def to_frame(self, *, exact: bool = False) -> Any:
        """The details as a pandas DataFrame, in floats unless it is to be `exact`."""
        return _display.create_frame(*self._rows(), exact)

    def _rows(self) -> tuple[str, Sequence[object], Sequence[Row]]:
        """The name of the rows' labels, the labels and the rows."""
        return "", [0], [self.summary()]

    def __repr__(self) -> str:
        return _display.format_repr(type(self).__name__, self.summary())

    def _repr_html_(self) -> str:
        return _display.format_fields(self.summary())


class GameResult(Result):
    """A result that refers to a game's players."""

    def __init__(self, subject: Subject, request: Request, record: Record) -> None:
        super().__init__(record)
        self._subject = subject
        self._request = request

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._subject, self._request, self._record)

    def _annotate(self, graph: Any, rows: Mapping[Node, Row], prefix: str) -> None:
        """Set each player's row as attributes of its node, once every node is known to be there."""
        if hasattr(graph, "vs"):
            names = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
            nodes = dict(zip(names, graph.vs, strict=True))
        elif hasattr(graph, "adjacency"):
            nodes = graph.nodes
        else:
            raise wrong_type("graph", "a networkx or igraph graph", graph)
        for player in rows:
            if player not in nodes:
                raise ValueError(f"the graph has no node {player!r}; give the game's own graph")
        for player, row in rows.items():
            for name, value in row.items():
                nodes[player][prefix + name] = _display.inexact(value)


class Provable(GameResult):
    """A result of one search, which may have been stopped."""

    @property
    def status(self) -> Status:
        """Proved: "found", "none" or "optimal". Stopped early: "feasible" or "unknown"."""
        status: Status = self._record["status"]
        return status

    @property
    def proved(self) -> bool:
        """Whether the question is solved; for a count, whether it is complete."""
        return self.status in PROVED


class Drawable(GameResult):
    """A result that can be shown on the network."""

    def draw(
        self,
        path: Path | None = None,
        *,
        format: str | None = None,
        positions: Positions | None = None,
    ) -> str:
        """This result on the network, as svg, dot or graphml, which is also written to `path`."""
        return self._subject.draw(self._drawing_request(), path, format, positions)

    @abstractmethod
    def _drawing_request(self) -> Request:
        """What the library is to draw."""

    def _repr_html_(self) -> str:
        return super()._repr_html_() + self._subject.picture(self._drawing_request())
