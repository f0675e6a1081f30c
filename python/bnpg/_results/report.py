"""A game's equilibria, optima and prices."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from .. import _display
from .._display import Row
from .._numbers import parse_extended
from .answer import Answer
from .base import GameResult, Record, Status
from .count import Count

_ANSWERS = ("optimum", "best_equilibrium", "worst_equilibrium")
_OTHERS = ("subsidy", "most_investors", "fewest_investors")
_PRICES = ("price_of_stability", "price_of_anarchy")


@dataclass(frozen=True)
class Price:
    """An optimum over an equilibrium's welfare.

    Its `value` is a fraction if it is settled, `math.inf` if it is infinite, and otherwise None.
    Where payoffs are losses it is the other way up, and is `of` "cost".
    """

    status: Literal["settled", "infinite", "bounded", "undefined", "unknown"]
    value: Fraction | float | None
    lower: Fraction | float | None
    upper: Fraction | float | None
    reason: str | None
    tolerance: float | None
    of: Literal["cost"] | None = None


@dataclass(frozen=True)
class Welfare:
    """The optimum and the extreme equilibria, by one measure of welfare."""

    optimum: Answer
    best_equilibrium: Answer
    worst_equilibrium: Answer
    price_of_stability: Price
    price_of_anarchy: Price


class Report(GameResult):
    """All the main facts about a game."""

    @property
    def status(self) -> Status:
        """It is "optimal" only if every part is solved."""
        status: Status = self._record["status"]
        return status

    @property
    def errors(self) -> dict[str, str]:
        """The error of each part that failed, by its name in `summary`."""
        return dict(self._record.get("errors", {}))

    @cached_property
    def equilibria(self) -> Count:
        """The number of equilibria."""
        return Count(self._subject, self._request, self._record["equilibria"])

    @cached_property
    def usw(self) -> Welfare:
        """By the sum of payoffs."""
        return self._welfare("usw")

    @cached_property
    def esw(self) -> Welfare:
        """By the least payoff."""
        return self._welfare("esw")

    @cached_property
    def subsidy(self) -> Answer:
        """The least subsidy that makes an optimum of the sum of payoffs an equilibrium."""
        return self._answer(self._record["subsidy"], problem="subsidy", among="usw")

    @cached_property
    def most_investors(self) -> Answer:
        """The equilibrium with the most investors."""
        return self._answer(self._record["most_investors"], problem="investors", among="psne")

    @cached_property
    def fewest_investors(self) -> Answer:
        """The equilibrium with the fewest investors."""
        record = self._record["fewest_investors"]
        return self._answer(record, problem="investors", among="psne", worst=True)

    def summary(self) -> dict[str, Any]:
        """The structure, and every number that is proved; the others are None."""
        row = self._overview() | {"equilibria": _proved(self.equilibria, "count")}
        for problem, welfare in (("usw", self.usw), ("esw", self.esw)):
            row |= {
                f"{problem}_{name}": _proved(getattr(welfare, name), "value") for name in _ANSWERS
            }
            row |= {f"{problem}_{name}": getattr(welfare, name).value for name in _PRICES}
        row |= {name: _proved(getattr(self, name), "value") for name in _OTHERS}
        return row | {"seconds": self.seconds}

    def _overview(self) -> dict[str, Any]:
        names = ("status", "players", "edges", "components", "critical_cliques", "width")
        return {name: self._record[name] for name in names}

    def _answer(self, record: Record, **question: object) -> Answer:
        return Answer(self._subject, self._request | question, record)

    def _welfare(self, problem: str) -> Welfare:
        record = self._record[problem]
        optimum = self._answer(record["optimum"], problem=problem)
        best = self._answer(record["best_equilibrium"], problem=problem, among="psne")
        worst = self._answer(record["worst_equilibrium"], problem=problem, among="psne", worst=True)
        stability, anarchy = (
            _migrate_price(_price(record[name]), optimum, equilibrium)
            for name, equilibrium in zip(_PRICES, (best, worst), strict=True)
        )
        return Welfare(optimum, best, worst, stability, anarchy)

    def _rows(self) -> tuple[str, Sequence[object], Sequence[Row]]:
        count = self.equilibria
        rows: dict[str, Row] = {
            "equilibria": {"status": count.status, "value": count.count, "bound": count.upper}
        }
        for problem, welfare in (("usw", self.usw), ("esw", self.esw)):
            rows |= {f"{problem}_{name}": _answer_row(getattr(welfare, name)) for name in _ANSWERS}
            rows |= {f"{problem}_{name}": vars(getattr(welfare, name)) for name in _PRICES}
        rows |= {name: _answer_row(getattr(self, name)) for name in _OTHERS}
        return "part", list(rows), list(rows.values())

    def _repr_html_(self) -> str:
        return _display.format_fields(self._overview()) + _display.format_table(*self._rows()[1:])


def _migrate_price(price: Price, optimum: Answer, equilibrium: Answer) -> Price:
    """A stored checkpoint may call an infinite price undefined, with a reason that is not 0/0."""
    is_nonzero = (optimum.value or 0) > 0 or (equilibrium.value or 0) < 0
    if price.reason == "welfare is not positive" and is_nonzero:
        return replace(price, status="infinite", value=math.inf, reason=None)
    return price


def _price(record: Record) -> Price:
    value, lower, upper = (
        parse_extended(record.get(f"{name}_exact")) for name in ("value", "lower", "upper")
    )
    reason, tolerance, of = (record.get(name) for name in ("reason", "tolerance", "of"))
    return Price(record["status"], value, lower, upper, reason, tolerance, of)


def _proved(result: Answer | Count, name: str) -> object:
    return getattr(result, name) if result.proved else None


def _answer_row(answer: Answer) -> Row:
    return {name: value for name, value in answer.summary().items() if name != "seconds"}
