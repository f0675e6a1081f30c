"""Why there is no equilibrium."""

from __future__ import annotations

from typing import Any

from .._players import Node
from .base import GameResult, Status


class Explanation(GameResult):
    """Players who cannot all best-respond."""

    @property
    def status(self) -> Status:
        """It is "none" if there is no equilibrium, "found" if there is one, or "unknown"."""
        status: Status = self._record["status"]
        return status

    @property
    def players(self) -> frozenset[Node]:
        """With status "none": in every profile that passes the filter, one of them would switch."""
        return self._subject.players.to_nodes(self._record["players"])

    @property
    def minimal(self) -> bool:
        """Whether it is known that none of them can be left out."""
        return bool(self._record["minimal"])

    def summary(self) -> dict[str, Any]:
        """The status and the players."""
        return {"status": self.status, "players": self.players, "minimal": self.minimal}
