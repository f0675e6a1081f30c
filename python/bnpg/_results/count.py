"""The number of equilibria."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeVar

from .. import _display
from .._display import Row
from .._keywords import Path, Positions, Request
from .._numbers import integer
from .._players import Node
from .base import Provable

T = TypeVar("T")

_LOGARITHMS = ("log10", "log10_low", "log10_high")


@dataclass(frozen=True)
class Estimate:
    """The decimal logarithm of a count by sampling, with an interval; or the `reason` for none.

    Where equilibria may be hidden behind a bottleneck, there is only `log10_low`: `log10` is None
    and `log10_high` is `math.inf`.
    """

    log10: float | None
    log10_low: float | None
    log10_high: float | None
    confidence: float | None
    reason: str | None = None


class Count(Provable):
    """How many equilibria there are, or bounds on that."""

    @cached_property
    def count(self) -> int:
        """The number of equilibria; a lower bound if the count was stopped."""
        return integer(self._record["count"])

    @cached_property
    def upper(self) -> int | None:
        """An upper bound, unless the count never started."""
        digits = self._record.get("upper", self._record["count"])
        return None if digits is None else integer(digits)

    @cached_property
    def by_investors(self) -> dict[int, int] | None:
        """The equilibria by their number of investors, if that was asked for and is complete."""
        sizes = self._record.get("by_investors")
        return None if sizes is None else {int(k): integer(digits) for k, digits in sizes.items()}

    @cached_property
    def marginals(self) -> dict[Node, int] | None:
        """The equilibria in which each player invests, if that was asked for and is complete."""
        return self._by_player("marginals", integer)

    @cached_property
    def estimate(self) -> Estimate | None:
        """A statistical estimate, if that was asked for. It proves nothing."""
        record = self._record.get("estimate")
        if record is None:
            return None
        is_one_sided = record["log10_low"] is not None and record["log10_high"] is None
        return Estimate(**record | ({"log10_high": math.inf} if is_one_sided else {}))

    @cached_property
    def estimated_shares(self) -> dict[Node, float] | None:
        """Each player's share of the equilibria, if an estimate and marginals were asked for."""
        return self._by_player("estimated_shares", float)

    @cached_property
    def standard_errors(self) -> dict[Node, float] | None:
        """The standard errors of the estimated shares."""
        return self._by_player("standard_errors", float)

    @property
    def methods(self) -> tuple[str, ...]:
        """The methods that took part."""
        return tuple(self._record["methods"])

    def summary(self) -> dict[str, Any]:
        """The status, the count, its upper bound, the time and any estimate."""
        row = {name: getattr(self, name) for name in ("status", "count", "upper", "seconds")}
        if self.estimate is not None:
            row |= {f"estimate_{name}": getattr(self.estimate, name) for name in _LOGARITHMS}
        return row

    def annotate(self, graph: Any, *, prefix: str = "") -> None:
        """Set equilibria and share, or else estimated_share and standard_error, on the nodes."""
        self._annotate(graph, self._required_rows(), prefix)

    def draw(
        self,
        path: Path | None = None,
        *,
        format: str | None = None,
        positions: Positions | None = None,
    ) -> str:
        """The marginals as svg, dot or graphml, which is also written to `path`."""
        self._required_rows()
        return self._subject.draw(self._drawing_request(), path, format, positions)

    def _by_player(self, field: str, value: Callable[[Any], T]) -> dict[Node, T] | None:
        by_id, nodes = self._record.get(field), self._subject.players.by_id
        return None if by_id is None else {nodes[id]: value(entry) for id, entry in by_id.items()}

    def _player_rows(self) -> dict[Node, Row] | None:
        if self.marginals is not None:
            return {player: self._row(part) for player, part in self.marginals.items()}
        if self.estimated_shares is None or self.standard_errors is None:
            return None
        return {
            player: {"estimated_share": share, "standard_error": self.standard_errors[player]}
            for player, share in self.estimated_shares.items()
        }

    def _required_rows(self) -> dict[Node, Row]:
        rows = self._player_rows()
        if rows is None:
            raise ValueError(
                "this count has no marginals; it must finish with marginals=True, "
                "or have estimate=True too"
            )
        return rows

    def _drawing_request(self) -> Request:
        return self._request | {"answer": json.dumps(self._record), "marginals": True}

    def _row(self, part: int) -> Row:
        return {"equilibria": part, "share": Fraction(part, self.count) if self.count else None}

    def _rows(self) -> tuple[str, Sequence[object], Sequence[Row]]:
        if (rows := self._player_rows()) is not None:
            return "player", list(rows), list(rows.values())
        if (sizes := self.by_investors) is not None:
            return "investors", list(sizes), [self._row(part) for part in sizes.values()]
        return super()._rows()

    def _repr_html_(self) -> str:
        picture = self._subject.picture(self._drawing_request()) if self._player_rows() else ""
        sizes = self.by_investors or {}
        table = (
            _display.format_table(list(sizes), [*map(self._row, sizes.values())]) if sizes else ""
        )
        return super()._repr_html_() + table + picture
