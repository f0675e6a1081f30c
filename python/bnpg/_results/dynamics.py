"""Where runs of a dynamic end."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from .._display import Row
from .._keywords import Request
from .._players import Node
from .base import Drawable, Status


class Mean(NamedTuple):
    """A mean over the runs. A single run has no standard error."""

    mean: float
    standard_error: float | None


class Dynamics(Drawable):
    """What the last profiles of many runs have in common."""

    @property
    def status(self) -> Status:
        """It is "optimal" if all the runs were made."""
        status: Status = self._record["status"]
        return status

    @property
    def runs(self) -> int:
        """The runs that were made."""
        return int(self._record["runs"])

    @property
    def kept(self) -> int:
        """The runs whose last profile passes the filters. All other figures are over these."""
        return int(self._record["kept"])

    @property
    def converged(self) -> int:
        """The runs that ended in an equilibrium."""
        return int(self._record["converged"])

    @cached_property
    def shares(self) -> dict[Node, float]:
        """For each player, the share of the last profiles in which it invests."""
        return self._by_player("shares")

    @cached_property
    def standard_errors(self) -> dict[Node, float]:
        """The standard errors of the shares."""
        return self._by_player("standard_errors")

    @property
    def usw(self) -> Mean | None:
        """The last profile's sum of payoffs."""
        return self._mean("usw")

    @property
    def investing(self) -> Mean | None:
        """Its number of investors."""
        return self._mean("investors")

    @property
    def switches(self) -> Mean | None:
        """The switches of a run."""
        return self._mean("switches")

    def summary(self) -> dict[str, Any]:
        """All but the players' shares."""
        excluded_keys = ("shares", "standard_errors", "stats")
        return {name: value for name, value in self._record.items() if name not in excluded_keys}

    def annotate(self, graph: Any, *, prefix: str = "") -> None:
        """Set the attributes share and standard_error on a networkx or igraph graph's nodes."""
        self._annotate(graph, dict(zip(self.shares, self._rows()[2], strict=True)), prefix)

    def _by_player(self, field: str) -> dict[Node, float]:
        nodes = self._subject.players.by_id
        return {nodes[id]: share for id, share in (self._record[field] or {}).items()}

    def _mean(self, name: str) -> Mean | None:
        mean = self._record[f"mean_{name}"]
        return None if mean is None else Mean(mean, self._record[f"{name}_standard_error"])

    def _drawing_request(self) -> Request:
        shares = zip(self.shares.values(), self.standard_errors.values(), strict=True)
        return {"shares": [*shares], "runs": self.kept}

    def _rows(self) -> tuple[str, Sequence[object], Sequence[Row]]:
        errors = self.standard_errors
        rows = [
            {"share": share, "standard_error": errors[node]} for node, share in self.shares.items()
        ]
        return "player", list(self.shares), rows
