"""A game in exact arithmetic: the reference that answers are checked against."""

import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby, pairwise
from pathlib import Path
from typing import TypeVar

Number = TypeVar("Number", int, Fraction)
# A number of investors, or the sum of their weights.
Sum = int | Fraction
# The questions with a budget, and its size as a percentage of the players.
BUDGETS = {"budget2": 2, "budget10": 10}


def budget(question: str, players: int) -> int | None:
    return players * BUDGETS[question] // 100 if question in BUDGETS else None


@dataclass
class Game:
    ids: list[str]
    neighbours: list[list[int]]
    g: list[list[Fraction]]
    cost: list[Fraction]
    # In a game by action, each player's payoffs for abstaining and investing. It has no g or cost.
    by_action: list[list[list[Fraction]]]

    @classmethod
    def load(cls, path: Path) -> "Game":
        """Read the plain form of the game file: every player has its `id` and full tables."""
        raw = json.loads(Path(path).read_text(), parse_float=Fraction)
        players = raw["players"]
        index = {str(p["id"]): v for v, p in enumerate(players)}
        neighbours: list[list[int]] = [[] for _ in players]
        for a, b in raw["edges"]:
            neighbours[index[str(b)]].append(index[str(a)])
            if not raw.get("directed"):
                neighbours[index[str(a)]].append(index[str(b)])
        if any("invest" in p for p in players):
            return cls(
                list(index), neighbours, [], [], [[p["abstain"], p["invest"]] for p in players]
            )
        g, cost = [p["g"] for p in players], [p["cost"] for p in players]
        return cls(list(index), neighbours, g, cost, [])

    def payoff(self, v: int, invests: int, others: Sum) -> Fraction:
        """Payoff of `v` when `others` of its open neighbours invest."""
        if self.by_action:
            return self.by_action[v][invests][int(others)]
        return self.g[v][int(others) + invests] - invests * self.cost[v]

    def is_best_response(self, v: int, invests: int, others: Sum) -> bool:
        return self.payoff(v, invests, others) >= self.payoff(v, 1 - invests, others)

    def iter_local_states(self, investors: set[int]) -> Iterator[tuple[int, int, Sum]]:
        for v, neighbours in enumerate(self.neighbours):
            yield v, int(v in investors), sum(u in investors for u in neighbours)

    def profile(self, ids: Iterable[str | int]) -> set[int]:
        index = {name: v for v, name in enumerate(self.ids)}
        return {index[str(name)] for name in ids}

    def is_psne(self, investors: set[int]) -> bool:
        return all(self.is_best_response(*s) for s in self.iter_local_states(investors))

    def welfare(self, problem: str, investors: set[int]) -> Fraction:
        payoffs = [self.payoff(*s) for s in self.iter_local_states(investors)]
        return min(payoffs) if problem == "esw" else sum(payoffs, Fraction())

    def gain(self, v: int, invests: int, others: Sum) -> Fraction:
        """What `v` would gain by switching; 0 if it is best-responding."""
        change = self.payoff(v, 1 - invests, others) - self.payoff(v, invests, others)
        return max(change, Fraction())

    def value(self, question: str, investors: set[int]) -> Fraction:
        """What `question` optimises; `best` and `worst` are the sums of payoffs in equilibria."""
        gains = (self.gain(*s) for s in self.iter_local_states(investors))
        if question == "regret":
            return max(gains, default=Fraction())
        return (
            sum(gains, Fraction()) if question == "subsidy" else self.welfare(question, investors)
        )

    def budget(self, question: str) -> int | None:
        """The maximum number of investors that `question` allows, if it limits them."""
        return budget(question, len(self.ids))

    def scale(self) -> int:
        """The least common denominator of all payoffs."""
        rows = [*self.g, self.cost, *(row for both in self.by_action for row in both)]
        return math.lcm(*{n.denominator for row in rows for n in row})

    def rows(self, v: int) -> list[list[Fraction]]:
        """The payoffs of `v` for abstaining and investing, by its investing neighbours."""
        counts = range(len(self.neighbours[v]) + 1)
        return [[self.payoff(v, invests, k) for k in counts] for invests in (0, 1)]


def concave_pieces(g: list[Number]) -> list[tuple[Number, Number]] | None:
    """The (intercept, slope) of the lines whose minimum is `g`, or None if it is not concave."""
    slopes = [b - a for a, b in pairwise(g)]
    if any(a < b for a, b in pairwise(slopes)):
        return None
    return sorted({(g[k] - slope * k, slope) for k, slope in enumerate(slopes)})


def level_runs(g: list[Number]) -> list[tuple[Number, int, int]]:
    """Each run of equal values in `g`, as (value, first count, last count)."""
    runs = [(value, [k for k, _ in run]) for value, run in groupby(enumerate(g), lambda e: e[1])]
    return [(value, counts[0], counts[-1]) for value, counts in runs]
