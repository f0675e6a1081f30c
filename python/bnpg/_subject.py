"""What a game and its results share: the library's game, and its players' nodes."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from . import _display, _jobs, _native
from ._keywords import Path, Positions, Request, positions
from ._output import select_format, write_and_return
from ._players import Players

PICTURES = ("svg", "dot", "graphml")


@dataclass(frozen=True, eq=False)
class Subject:
    """The native game with its players. Results pickle it by this name."""

    native: _native.Game
    players: Players
    read_summary: Mapping[str, Any] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Subject, (self.native, self.players, self.read_summary)

    @cached_property
    def edge_count(self) -> int:
        """The number of edges."""
        return self.native.network().edge_count()

    def start(self, command: str, request: Request) -> _native.Job:
        """Start to answer `request`."""
        return _jobs.start(_native.ask, self.native, command, json.dumps(request))

    def write(self, request: Request) -> str:
        """The text in the request's format."""
        text: str = _jobs.run(_native.write, self.native, json.dumps(request))
        return text

    def draw(
        self,
        request: Request,
        path: Path | None,
        format: str | None,
        node_positions: Positions | None = None,
    ) -> str:
        """A picture of what `request` describes."""
        request = request | positions(node_positions, self.players)
        return write_and_return(
            self.write({**request, "format": select_format(path, format, PICTURES)}), path
        )

    def picture(self, request: Request) -> str:
        """The picture as HTML, or nothing if the game is too large to look at."""
        if not _display.is_drawable(len(self.players.nodes), self.edge_count):
            return ""
        return _display.format_image(self.draw(request, None, "svg"))
