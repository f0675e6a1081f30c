"""Baseline: CP-SAT on a weighted game.  usage: peer_cpsat_weighted.py GAME QUESTION SECONDS

Each sum of weights stays a linear constraint. CP-SAT holds 64 bits, so weights of 17 digits are
rounded to 12 decimals, and its proofs are of that game.
"""

import json
import math
import sys
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

from ortools.sat.python import cp_model as cp

from game import BUDGETS
from peer_cpsat import search
from weighted_game import RISK_DENOMINATOR, Family, WeightedGame

MAX_DENOMINATOR = 10**12


def find_first_change(predicate: Callable[[int], bool], sums: range) -> int:
    """The first of the `sums` at which a monotone condition changes, or their end."""
    first = predicate(sums.start)
    return sums.start + bisect_left(sums, True, key=lambda total: predicate(total) != first)


class Model:
    def __init__(self, game: WeightedGame) -> None:
        self.game, self.cp = game, cp.CpModel()
        self.x = [self.cp.new_bool_var("") for _ in game.ids]
        all_weights = [weight for weights in game.weights for weight in weights]
        all_weights += [weight for weight in game.own if weight is not None]
        denominator = math.lcm(*{weight.denominator for weight in all_weights})
        divisor = math.gcd(*(int(weight * denominator) for weight in all_weights)) or 1
        self.unit = max(Fraction(divisor, denominator), Fraction(1, MAX_DENOMINATOR))
        self.weights = [
            [round(weight / self.unit) for weight in weights] for weights in game.weights
        ]
        families = [family for both in game.families for family in both]
        values = [
            value
            for f in families
            for value in (f.first, f.slope * self.unit, *dict(f.later).values())
        ]
        risks = [RISK_DENOMINATOR for family in families if family.risk]
        self.scale = min(
            math.lcm(*{value.denominator for value in values}, *risks), MAX_DENOMINATOR
        )

    def others(self, v: int) -> cp.LinearExpr:
        return cp.LinearExpr.weighted_sum(
            [self.x[u] for u in self.game.neighbours[v]], self.weights[v]
        )

    def sums(self, v: int) -> range:
        low, high = (sum(side(weight, 0) for weight in self.weights[v]) for side in (min, max))
        return range(low, high + 1)

    def to_scaled(self, value: Fraction) -> int:
        return round(value * self.scale)

    def literals(self, v: int) -> tuple[cp.LiteralT, cp.LiteralT]:
        return ~self.x[v], self.x[v]

    def add_stability(self, v: int) -> None:
        """Between two breakpoints a gain is monotone, so bisection finds where it changes sign."""
        sums, game = self.sums(v), self.game
        breakpoints = {
            math.ceil(k / self.unit) for family in game.families[v] for k, _ in family.later
        }
        cuts = sorted({sums.start, sums.stop, *(point for point in breakpoints if point in sums)})
        for invests, literal in enumerate(self.literals(v)):

            def is_stable(units: int, invests: int = invests) -> bool:
                return game.is_best_response(v, invests, units * self.unit)

            intervals = []
            for low, end in pairwise(cuts):
                first = is_stable(low)
                change = find_first_change(is_stable, range(low, end))
                intervals.append([low, change - 1] if first else [change, end - 1])
            domain = cp.Domain.from_intervals([span for span in intervals if span[0] <= span[1]])
            if domain.is_empty():
                self.cp.add_bool_or([~literal])
            else:
                self.cp.add_linear_expression_in_domain(self.others(v), domain).only_enforce_if(
                    literal
                )

    def value(self, v: int, family: Family, total: cp.LinearExpr) -> cp.LinearExpr:
        """`family` at the sum `total`."""
        if family.risk:
            table = [self.to_scaled(family.at(units * self.unit)) for units in self.sums(v)]
            index = self.cp.new_int_var(0, len(table) - 1, "")
            value = self.cp.new_int_var(min(table), max(table), "")
            self.cp.add(index == total - self.sums(v).start)
            self.cp.add_element(index, table, value)
            return 1 * value
        terms, previous = [self.to_scaled(family.slope * self.unit) * total], family.first
        for k, level in family.later:
            reached, lower = self.cp.new_bool_var(""), math.ceil(k / self.unit)
            self.cp.add(total >= lower).only_enforce_if(reached)
            self.cp.add(total < lower).only_enforce_if(~reached)
            terms.append((self.to_scaled(level) - self.to_scaled(previous)) * reached)
            previous = level
        return cp.LinearExpr.sum(terms) + self.to_scaled(family.first)

    def payoff_bounds(self, v: int) -> tuple[int, int]:
        sums = [units * self.unit for units in (self.sums(v).start, self.sums(v)[-1])]
        values = [
            value
            for f in self.game.families[v]
            for value in (*map(f.at, sums), f.first, *dict(f.later).values())
        ]
        return self.to_scaled(min(values)) - 1, self.to_scaled(max(values)) + 1

    def payoff(self, v: int, sign: int) -> cp.LinearExpr:
        """At most the payoff of `v` times `sign`, and no less where that is maximised."""
        (abstain, invest), own = self.game.families[v], self.game.own[v]
        if own is not None:
            benefit = self.value(v, abstain, self.others(v) + round(own / self.unit) * self.x[v])
            return sign * (benefit - self.to_scaled(abstain.first - invest.first) * self.x[v])
        payoff = self.cp.new_int_var(*sorted(sign * bound for bound in self.payoff_bounds(v)), "")
        for family, literal in zip((abstain, invest), self.literals(v), strict=True):
            self.cp.add(payoff <= sign * self.value(v, family, self.others(v))).only_enforce_if(
                literal
            )
        return 1 * payoff

    def welfare(self, sign: int) -> cp.LinearExpr:
        """In an influence game a pair of investors is one product, for a tighter relaxation."""
        terms: list[cp.LinearExpr] = []
        pairs: dict[tuple[int, int], int] = defaultdict(int)
        for v, (abstain, invest) in enumerate(self.game.families):
            if abstain != Family() or not invest.slope:
                terms.append(self.payoff(v, sign))
                continue
            terms.append(sign * self.to_scaled(invest.first) * self.x[v])
            for u, weight in zip(self.game.neighbours[v], self.weights[v], strict=True):
                pairs[min(u, v), max(u, v)] += (
                    sign * weight * self.to_scaled(invest.slope * self.unit)
                )
        for (u, v), gain in pairs.items():
            both = self.cp.new_bool_var("")
            self.cp.add_bool_and([self.x[u], self.x[v]]).only_enforce_if(both)
            self.cp.add_bool_or([~self.x[u], ~self.x[v], both])
            terms.append(gain * both)
        return cp.LinearExpr.sum(terms)

    def payment(self, v: int) -> cp.IntVar:
        low, high = self.payoff_bounds(v)
        paid = self.cp.new_int_var(0, high - low, "")
        abstaining, investing = (
            self.value(v, family, self.others(v)) for family in self.game.families[v]
        )
        self.cp.add(paid >= investing - abstaining).only_enforce_if(~self.x[v])
        self.cp.add(paid >= abstaining - investing).only_enforce_if(self.x[v])
        return paid


def solve_subsidy(model: Model, seconds: float) -> dict[str, object]:
    welfare = model.welfare(1)
    model.cp.maximize(welfare)
    first, optimum = search(model.cp, model.game, model.x, "usw", seconds)
    usw = optimum.pop("value", None)
    if optimum["status"] != "optimal":
        return optimum | {"usw": usw}
    model.cp.add(welfare >= first.value(welfare))
    for own in model.x:
        model.cp.add_hint(own, first.value(own))
    model.cp.minimize(cp.LinearExpr.sum([model.payment(v) for v in range(len(model.x))]))
    remaining = max(seconds - first.wall_time, 0)
    second, answer = search(model.cp, model.game, model.x, "subsidy", remaining)
    return answer | {"usw": usw, "seconds": round(first.wall_time + second.wall_time, 3)}


def solve(game: WeightedGame, question: str, seconds: float) -> dict[str, object]:
    model, players = Model(game), range(len(game.ids))
    if question == "subsidy":
        return solve_subsidy(model, seconds)
    for v in players if question in ("psne", "best", "worst") else ():
        model.add_stability(v)
    if (budget := game.budget(question)) is not None:
        model.cp.add(cp.LinearExpr.sum(model.x) <= budget)
    if question in ("usw", "best", "worst", *BUDGETS):
        model.cp.maximize(model.welfare(-1 if question == "worst" else 1))
    elif question == "esw":
        lows, highs = zip(*map(model.payoff_bounds, players), strict=True)
        lower = model.cp.new_int_var(min(lows), min(highs), "")
        for v in players:
            model.cp.add(lower <= model.payoff(v, 1))
        model.cp.maximize(lower)
    return search(model.cp, game, model.x, question, seconds)[1]


if __name__ == "__main__":
    print(json.dumps(solve(WeightedGame.load(Path(sys.argv[1])), sys.argv[2], float(sys.argv[3]))))
