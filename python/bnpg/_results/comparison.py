"""The methods side by side."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from .. import _display
from .._display import Row
from .._numbers import integer, optional
from .base import GameResult, Record, Status


@dataclass(frozen=True)
class Run:
    """The result of one method. For a count, `value` is the count."""

    verdict: str
    reason: str | None
    status: Status | None
    value: Fraction | int | None
    bound: Fraction | None
    tolerance: float | None
    seconds: float | None


class Comparison(GameResult):
    """Every method's answer, compared with the others."""

    @property
    def status(self) -> Literal["consistent", "conflict", "unknown"]:
        """Whether the runs agree."""
        status: Literal["consistent", "conflict", "unknown"] = self._record["status"]
        return status

    @cached_property
    def runs(self) -> dict[str, Run]:
        """The runs by method."""
        return {run["method"]: _run(run) for run in self._record["runs"]}

    @property
    def shared_engines(self) -> dict[str, tuple[str, ...]]:
        """The methods that share each engine, and so are no independent check of each other."""
        return {
            entry["engine"]: tuple(entry["methods"]) for entry in self._record["shared_engines"]
        }

    def summary(self) -> dict[str, Any]:
        """The status and the time."""
        return {"status": self.status, "seconds": self.seconds}

    def _rows(self) -> tuple[str, Sequence[object], Sequence[Row]]:
        return "method", list(self.runs), [vars(run) for run in self.runs.values()]

    def _repr_html_(self) -> str:
        return super()._repr_html_() + _display.format_table(*self._rows()[1:])


def _run(record: Record) -> Run:
    get = record.get
    value = integer(record["count"]) if "count" in record else optional(get("value_exact"))
    bound, tolerance = optional(get("bound_exact")), get("tolerance")
    return Run(
        record["verdict"], get("reason"), get("status"), value, bound, tolerance, get("seconds")
    )
