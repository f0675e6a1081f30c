"""The evaluation of one profile."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from .._display import Row
from .._keywords import Request, select_forced
from .._numbers import fraction, optional
from .._players import Node
from .base import Drawable


class Assessment(Drawable):
    """What everybody earns in a profile, and who would switch."""

    @cached_property
    def investors(self) -> frozenset[Node]:
        """The players who invest."""
        return self._subject.players.to_nodes(self._record["investors"])

    @property
    def equilibrium(self) -> bool:
        """Whether nobody gains strictly by switching alone."""
        return bool(self._record["equilibrium"])

    @property
    def usw(self) -> Fraction:
        """The sum of payoffs."""
        return fraction(self._record["usw_exact"])

    @property
    def esw(self) -> Fraction | None:
        """The least payoff, unless there are no players."""
        return optional(self._record["esw_exact"])

    @property
    def regret(self) -> Fraction:
        """The greatest gain from switching."""
        return fraction(self._record["regret_exact"])

    @property
    def subsidy(self) -> Fraction:
        """The sum of the gains from switching."""
        return fraction(self._record["subsidy_exact"])

    @cached_property
    def payoffs(self) -> dict[Node, Fraction]:
        """What each player earns."""
        payoffs = map(fraction, self._record["payoffs"])
        return dict(zip(self._subject.players.nodes, payoffs, strict=True))

    @cached_property
    def switchers(self) -> dict[Node, Fraction]:
        """The players who would switch, each with its gain."""
        nodes = self._subject.players.by_id
        return {
            nodes[entry["id"]]: fraction(entry["gain_exact"]) for entry in self._record["switchers"]
        }

    def summary(self) -> dict[str, Any]:
        """Whether it is an equilibrium, its values, and how many invest and would switch."""
        names = ("equilibrium", "usw", "esw", "regret", "subsidy")
        counts = {"investing": len(self.investors), "switching": len(self.switchers)}
        return {name: getattr(self, name) for name in names} | counts

    def annotate(self, graph: Any, *, prefix: str = "") -> None:
        """Set the attributes invests, payoff and gain on a networkx or igraph graph's nodes."""
        _, players, rows = self._rows()
        self._annotate(graph, dict(zip(players, rows, strict=True)), prefix)

    def _drawing_request(self) -> Request:
        investors = self._subject.players.find(self.investors, "investors")
        return {"investors": investors} | select_forced(self._request)

    def _rows(self) -> tuple[str, Sequence[object], Sequence[Row]]:
        investors, gains, nothing = self.investors, self.switchers, Fraction(0)
        rows = [
            {"invests": node in investors, "payoff": payoff, "gain": gains.get(node, nothing)}
            for node, payoff in self.payoffs.items()
        ]
        return "player", self._subject.players.nodes, rows
