"""What decides how hard the games on a network are."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

from .. import _display, _jobs, _native
from .._display import Row
from .._keywords import Path
from .._output import write_and_return
from .base import Record, Result


class Stage(NamedTuple):
    """The share of a game that one method is to solve, and why."""

    method: str
    players: int
    reason: str


class Structure(Result):
    """A network's structure, and what `solve` would do on it."""

    def __init__(self, network: _native.Network, record: Record) -> None:
        super().__init__(record)
        self._network = network

    @property
    def components(self) -> int:
        """The number of connected components."""
        return int(self._record["components"])

    @property
    def critical_cliques(self) -> int:
        """The number of classes of players with equal closed neighbourhoods."""
        return int(self._record["critical_cliques"])

    @property
    def clique_forest(self) -> bool:
        """Whether the graph of critical cliques has no cycle."""
        return bool(self._record["clique_forest"])

    @property
    def width(self) -> int:
        """The width of the best tree decomposition found."""
        return int(self._record["width"])

    @property
    def plan(self) -> dict[str, list[Stage]]:
        """For each problem, the methods that would share the players."""
        return {
            name: [Stage(**stage) for stage in plan] for name, plan in self._record["plan"].items()
        }

    def decomposition(self, path: Path | None = None) -> str:
        """That tree decomposition in the PACE format, which is also written to `path`."""
        request = json.dumps({"format": "td", "order": self._record["order"]})
        return write_and_return(_jobs.run(_native.write_network, self._network, request), path)

    def summary(self) -> dict[str, Any]:
        """The numbers that describe the network."""
        names = ("players", "edges", "components", "critical_cliques", "clique_forest", "width")
        return {name: self._record[name] for name in names}

    def _rows(self) -> tuple[str, Sequence[object], Sequence[Row]]:
        stages = [(problem, stage) for problem, plan in self.plan.items() for stage in plan]
        return (
            "problem",
            [problem for problem, _ in stages],
            [stage._asdict() for _, stage in stages],
        )

    def _repr_html_(self) -> str:
        return super()._repr_html_() + _display.format_table(*self._rows()[1:])
