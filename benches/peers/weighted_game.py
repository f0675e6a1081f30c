"""A weighted game in exact arithmetic, for the families that weighted.py draws."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from game import Game

RISK_DENOMINATOR = 10**9


@dataclass
class Family:
    """A payoff by the sum of the investors' weights: levels, a line, or a risk."""

    first: Fraction = Fraction()
    # Each sum from which on a later value holds.
    later: tuple[tuple[Fraction, Fraction], ...] = ()
    slope: Fraction = Fraction()
    # The chance of infection by a weight of 1, and the weight of all.
    risk: tuple[Fraction, Fraction] | None = None

    @classmethod
    def parse(cls, text: str, total: Fraction) -> "Family":
        name, _, rest = text.partition(":")
        if name in ("levels", "steps"):
            first, *later = rest.split(",")
            pairs = (level.split("=") for level in later)
            return cls(Fraction(first), tuple((Fraction(k), Fraction(value)) for k, value in pairs))
        parameters = {
            key: Fraction(value) for key, value in (pair.split("=") for pair in rest.split(","))
        }
        if name == "threshold":
            return cls(
                later=(
                    (
                        parameters["k"] if "k" in parameters else parameters["share"] * total,
                        Fraction(1),
                    ),
                )
            )
        if name == "linear":
            return cls(parameters["intercept"], slope=parameters.get("slope", Fraction(1)))
        return cls(risk=(parameters["p"], total))

    def at(self, k: Fraction) -> Fraction:
        if self.risk:
            chance, total = self.risk
            loss = 1 - float(1 - chance) ** float(total - k)
            return -Fraction(math.floor(loss * RISK_DENOMINATOR + 0.5), RISK_DENOMINATOR)
        reached = [value for threshold, value in self.later if k >= threshold]
        return (reached[-1] if reached else self.first) + self.slope * k

    def shifted(self, own: Fraction, cost: Fraction) -> "Family":
        """What an investor earns by the others' sum, if these are the levels of its benefit."""
        return Family(self.first - cost, tuple((k - own, value - cost) for k, value in self.later))


@dataclass
class WeightedGame(Game):
    weights: list[list[Fraction]]
    # For each player, the payoffs of abstaining and of investing.
    families: list[tuple[Family, Family]]
    # The own weight of each player who has a benefit and a cost.
    own: list[Fraction | None]

    @classmethod
    def load(cls, path: Path) -> "WeightedGame":
        raw = json.loads(Path(path).read_text(), parse_float=Fraction)
        index = {str(p["id"]): v for v, p in enumerate(raw["players"])}
        game = cls(list(index), [[] for _ in index], [], [], [], [[] for _ in index], [], [])
        for a, b, weight in raw["edges"]:
            for source, target in [(a, b)] if raw.get("directed") else [(a, b), (b, a)]:
                game.neighbours[index[str(target)]].append(index[str(source)])
                game.weights[index[str(target)]].append(Fraction(weight))
        for player, weights in zip(raw["players"], game.weights, strict=True):
            total, own = sum(weights, Fraction()), Fraction(player.get("own_weight", 1))
            if "g" in player:
                g = Family.parse(player["g"], total + own)
                game.families.append((g, g.shifted(own, player["cost"])))
            else:
                abstain, invest = (
                    Family.parse(player[action], total) for action in ("abstain", "invest")
                )
                game.families.append((abstain, invest))
            game.own.append(own if "g" in player else None)
        return game

    def payoff(self, v: int, invests: int, others: Fraction | int) -> Fraction:
        return self.families[v][invests].at(Fraction(others))

    def iter_local_states(self, investors: set[int]) -> Iterator[tuple[int, int, Fraction]]:
        for v, (neighbours, weights) in enumerate(zip(self.neighbours, self.weights, strict=True)):
            investing = (
                weight for u, weight in zip(neighbours, weights, strict=True) if u in investors
            )
            yield v, int(v in investors), sum(investing, Fraction())
