"""The best value for each budget."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import compress
from typing import Any

from .. import _display
from .._display import Row
from .._keywords import Path
from .._output import select_format, write_and_return
from .answer import Answer
from .base import GameResult, Record, Status


class _Points(Mapping[int, Answer]):
    """Answers by budget, decoded on access: all their investors together may not fit in memory."""

    def __init__(self, frontier: GameResult) -> None:
        self._subject, self._request = frontier._subject, frontier._request
        self._shared = {name: frontier._record[name] for name in ("methods", "tolerance")}
        self._runs: dict[int, tuple[Record, Record]] = {}
        for stretch in frontier._record["stretches"]:
            for run in stretch["runs"]:
                self._runs.update(dict.fromkeys(run["budgets"], (stretch, run)))
        self._last_decoded: tuple[str | None, list[str] | None] = None, None

    def __getitem__(self, budget: int) -> Answer:
        return self._create_answer(budget, self._decode_profile(self._runs[budget][0]["profile"]))

    def __iter__(self) -> Iterator[int]:
        return iter(self._runs)

    def __len__(self) -> int:
        return len(self._runs)

    def __repr__(self) -> str:
        return _display.format_repr("Points", {"budgets": len(self)})

    def summarize_budget(self, budget: int) -> Row:
        """The summary of the answer for `budget`, without decoding its profile."""
        row = self._create_answer(budget, None).summary()
        del row["seconds"]
        return row | {"investing": self._runs[budget][0]["investing"]}

    def _create_answer(self, budget: int, investors: list[str] | None) -> Answer:
        record = self._runs[budget][1] | self._shared | {"investors": investors}
        del record["budgets"]
        return Answer(self._subject, self._request | {"max_investors": budget}, record)

    def _decode_profile(self, digits: str | None) -> list[str] | None:
        """The investors' ids, from a bit for each player in hexadecimal `digits`."""
        last_digits, investors = self._last_decoded
        if digits is None:
            return None
        if digits != last_digits:
            # The leading 1 keeps the leading zeros.
            bits = f"{int('1' + digits, 16):b}"[1:]
            investors = list(compress(self._subject.players.ids, map(int, bits)))
            self._last_decoded = digits, investors
        return investors


class Frontier(GameResult):
    """An answer for each limit on the number of investors."""

    @property
    def status(self) -> Status:
        """It is "optimal" only if every budget is solved."""
        status: Status = self._record["status"]
        return status

    @property
    def points(self) -> Mapping[int, Answer]:
        """The answers by budget, in rising order."""
        return self._points

    @cached_property
    def _points(self) -> _Points:
        return _Points(self)

    def summary(self) -> dict[str, Any]:
        """The status, the number of budgets and the time."""
        return {"status": self.status, "budgets": len(self.points), "seconds": self.seconds}

    def draw(self, path: Path | None = None) -> str:
        """The plot as svg, which is also written to `path`."""
        select_format(path, None, ["svg"])
        return write_and_return(self._record["svg"], path)

    def _rows(self) -> tuple[str, Sequence[object], Sequence[Row]]:
        return "budget", list(self.points), list(map(self._points.summarize_budget, self.points))

    def _repr_html_(self) -> str:
        return _display.format_image(self.draw())
