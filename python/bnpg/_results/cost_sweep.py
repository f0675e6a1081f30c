"""How the answers change with the cost."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from .. import _display
from .._display import Row
from .._keywords import Path
from .._numbers import fraction, integer, parse_extended
from .._output import select_format, write_and_return
from .base import GameResult, Record, Status

_LINES = ("optimum", "best_equilibrium", "worst_equilibrium")


@dataclass(frozen=True)
class Line:
    """A sum of payoffs: `benefit` less the cost for each who is `investing`.

    Unless it is "optimal", the truth lies between it and the `bounds` at both ends of its piece.
    """

    status: Status
    investing: int
    benefit: Fraction
    bounds: tuple[Fraction, Fraction] | None


@dataclass(frozen=True)
class Piece:
    """One cost, or the open interval from `low` to `high`.

    If its status is "optimal", a line that is None means that there is no such profile. The number
    of `equilibria` is None unless it is complete.

    `price_of_anarchy` has the limits at both ends, and `max_price_of_anarchy` the supremum. Each is
    `math.inf` if it is infinite, and None if it is undefined or not proved.
    """

    low: Fraction
    high: Fraction
    status: Status
    equilibria: int | None
    equilibria_bounds: tuple[int, int | None] | None
    optimum: Line | None
    best_equilibrium: Line | None
    worst_equilibrium: Line | None
    price_of_anarchy: tuple[Fraction | float | None, ...]
    max_price_of_anarchy: Fraction | float | None


class CostSweep(GameResult):
    """A range of costs, cut wherever an answer changes."""

    @property
    def status(self) -> Status:
        """It is "optimal" only if every piece is solved."""
        status: Status = self._record["status"]
        return status

    @cached_property
    def pieces(self) -> tuple[Piece, ...]:
        """Single costs and the intervals between them, in rising order."""
        return tuple(map(_piece, self._record["pieces"]))

    def summary(self) -> dict[str, Any]:
        """The status, the number of pieces and the time."""
        return {"status": self.status, "pieces": len(self.pieces), "seconds": self.seconds}

    def draw(self, path: Path | None = None) -> str:
        """The plot as svg, which is also written to `path`."""
        select_format(path, None, ["svg"])
        return write_and_return(self._record["svg"], path)

    def _rows(self) -> tuple[str, Sequence[object], Sequence[Row]]:
        rows = []
        for piece in self.pieces:
            row = {
                field: getattr(piece, field) for field in ("low", "high", "status", "equilibria")
            }
            for name in _LINES:
                line, fields = getattr(piece, name), ("status", "investing", "benefit")
                row |= {f"{name}_{field}": getattr(line, field, None) for field in fields}
            row["price_of_anarchy_low"], row["price_of_anarchy_high"] = piece.price_of_anarchy
            row["max_price_of_anarchy"] = piece.max_price_of_anarchy
            rows.append(row)
        return "piece", range(len(rows)), rows

    def _repr_html_(self) -> str:
        return _display.format_image(self.draw())


def _piece(record: Record) -> Piece:
    count, bounds = record["equilibria"], record.get("equilibria_bounds")
    return Piece(
        fraction(record["from_exact"]),
        fraction(record["to_exact"]),
        record["status"],
        count and integer(count),
        bounds and (integer(bounds[0]), bounds[1] and integer(bounds[1])),
        _line(record["optimum"]),
        _line(record["best_equilibrium"]),
        _line(record["worst_equilibrium"]),
        tuple(map(parse_extended, record.get("price_of_anarchy_exact", (None, None)))),
        parse_extended(record.get("max_price_of_anarchy_exact")),
    )


def _line(record: Record | None) -> Line | None:
    if record is None:
        return None
    ends = record.get("bounds_exact")
    bounds = (fraction(ends[0]), fraction(ends[1])) if ends else None
    return Line(record["status"], record["investing"], fraction(record["benefit_exact"]), bounds)
