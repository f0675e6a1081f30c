"""A standard CNF encoding of a game, for SAT, MaxSAT and #SAT solvers.

Player v is variable v + 1. Every other variable is defined by the players', so models are profiles.
"""

from collections.abc import Iterator
from functools import partial
from itertools import groupby, pairwise

from game import Game


class Clauses:
    def __init__(self, game: Game) -> None:
        self.game = game
        self.variables = len(game.ids)
        self.hard: list[list[int]] = []
        self.soft: list[tuple[list[int], int]] = []

    def new_variable(self) -> int:
        self.variables += 1
        return self.variables

    def add_totalizer(self, literals: list[int], max_count: int) -> list[int]:
        """Output k - 1 is true exactly if at least k literals are, for k up to `max_count`."""
        if len(literals) <= 1:
            return literals[:max_count]
        half = len(literals) // 2
        left, right = (
            self.add_totalizer(literals[:half], max_count),
            self.add_totalizer(literals[half:], max_count),
        )
        total = [self.new_variable() for _ in range(min(max_count, len(literals)))]
        for i in range(len(left) + 1):
            for j in range(min(len(right), len(total) - i) + 1):
                if i + j:
                    reached = [-side[k - 1] for side, k in ((left, i), (right, j)) if k]
                    self.hard.append([*reached, total[i + j - 1]])
                if i + j < len(total):
                    self.hard.append([*left[i : i + 1], *right[j : j + 1], -total[i + j]])
        return total

    def iter_deviation_ranges(self, v: int) -> Iterator[tuple[int, int, int]]:
        """Each run of counts at which `v` would switch, as (the switch, first, last)."""
        counts = range(len(self.game.neighbours[v]) + 1)
        for invests, switch in ((0, v + 1), (1, -v - 1)):
            for is_stable, run in groupby(counts, partial(self.game.is_best_response, v, invests)):
                if not is_stable:
                    ks = list(run)
                    yield switch, ks[0], ks[-1]

    def add_stability(self) -> None:
        for v, neighbours in enumerate(self.game.neighbours):
            others, degree, ranges = [u + 1 for u in neighbours], len(neighbours), []
            for switch, first, last in self.iter_deviation_ranges(v):
                if (first, last) == (0, degree):
                    self.hard.append([switch])
                elif last == 0:
                    self.hard.append([switch, *others])
                elif (first, last) == (1, degree):
                    self.hard += [[switch, -u] for u in others]
                else:
                    ranges.append((switch, first, last))
            if ranges:
                max_count = max(first if last == degree else last + 1 for _, first, last in ranges)
                at_least = self.add_totalizer(others, max_count)
                for switch, first, last in ranges:
                    below = [-at_least[first - 1]] if first else []
                    above = [at_least[last]] if last < degree else []
                    self.hard.append([switch, *below, *above])

    def add_soft_unit(self, literal: int, gain: int) -> None:
        if gain:
            self.soft.append(([literal if gain > 0 else -literal], abs(gain)))

    def add_welfare(self, scale: int, sign: int) -> None:
        """Soft clauses for `sign` times the sum of payoffs."""
        game = self.game
        increments = [[int((b - a) * scale) for a, b in pairwise(g)] for g in game.g]
        # Where g never falls and one investor is worth its cost, every optimum and every
        # equilibrium gives each player an investor nearby.
        covered = all(
            min(r) >= 0 and r[0] > c * scale for r, c in zip(increments, game.cost, strict=True)
        )
        for v, neighbours in enumerate(game.neighbours):
            closed = [u + 1 for u in (v, *neighbours)]
            self.add_soft_unit(v + 1, -sign * int(game.cost[v] * scale))
            if covered:
                self.hard.append(closed)
            steps = [
                (k, increment)
                for k, increment in enumerate(increments[v])
                if increment and (k or not covered)
            ]
            if steps:
                at_least = self.add_totalizer(closed, steps[-1][0] + 1)
                for k, increment in steps:
                    self.add_soft_unit(at_least[k], sign * increment)
