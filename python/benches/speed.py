"""What the package adds to a solve, and what two workers gain on two idle cores.

Its one argument seeds the games that are split.
"""

import statistics
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Any, Literal, NamedTuple, TypeVar

import networkx

import bnpg
from bnpg import generate

T = TypeVar("T")

QUICK_SECONDS, HARD_SECONDS = (0.1, 0.4), (10.0, 60.0)
# Each family offers at most so many games in a row, of which so many are to be split.
MAX_SIZE_STEPS, GAMES_PER_FAMILY = 8, 3
# As the manual advises.
WORKERS, CASES, CASES_OF_COUNT = 2, 16, 4


def timed(work: Callable[[], T]) -> tuple[float, T]:
    """The seconds that `work` takes, and its result."""
    started = time.perf_counter()
    result = work()
    return time.perf_counter() - started, result


def seeded(payoffs: str, kind: str, players: int, seed: int, **shape: Any) -> bnpg.Game:
    """A random game."""
    return generate.game(generate.network(kind, players, seed=seed, **shape), payoffs, seed=seed)


def call() -> None:
    """The time of a call that is not the library's own."""
    graph = networkx.barabasi_albert_graph(30, 2, seed=1)
    make = partial(bnpg.Game.from_networkx, graph, benefit="best-shot", cost=0.5)
    game = make()

    def beyond() -> float:
        started = time.perf_counter()
        answer = game.solve("usw", among="psne")
        assert answer.value and answer.investors and answer.seconds
        return time.perf_counter() - started - answer.seconds

    extra = statistics.median(beyond() for _ in range(500))
    making = statistics.median(timed(make)[0] for _ in range(500))
    print(f"30 players: {extra * 1e3:.2f} ms beyond the solve, {making * 1e3:.2f} ms to convert")


def conversion() -> None:
    """A large graph, with a cost for each node."""
    graph = networkx.gnm_random_graph(200_000, 1_000_000, seed=1)
    costs = {node: node % 997 / 1000 for node in graph}
    seconds, _ = timed(partial(bnpg.Game.from_networkx, graph, benefit="log", cost=costs))
    print(f"a million edges: {seconds:.1f} s to convert")


def sweep() -> None:
    """Many games, with the start of the workers included."""

    def on(workers: int, games: list[bnpg.Game]) -> list[object]:
        return [it.value for it in bnpg.solve_many(games, "usw", workers=workers, progress=False)]

    for games in (
        [seeded("rugged", "regular", 40, seed, degree=5) for seed in range(200)],
        [seeded("mixed", "barabasi-albert", 128, seed, attach=3) for seed in range(1000)],
    ):
        (one, values), (two, same) = (timed(partial(on, workers, games)) for workers in (1, 2))
        assert values == same
        print(f"{len(games)} games: {one:.1f} s, {two:.1f} s on two workers, gain {one / two:.2f}")


class Family(NamedTuple):
    """A question on random regular networks, and the players with whom its ladders start."""

    payoffs: str
    degree: int
    problem: str
    quick: int
    hard: int
    among: Literal["psne"] | None = None
    cost: float = 0.3

    @property
    def is_count(self) -> bool:
        """Whether it asks for the number of equilibria."""
        return self.problem == "count"

    def ask(self, players: int, seed: int, **split: Any) -> bnpg.Answer | bnpg.Count:
        """The result, whole or `split`."""
        network = generate.network("regular", players, seed=seed, degree=self.degree)
        if self.payoffs == "rugged":
            game = generate.game(network, self.payoffs, seed=seed)
        else:
            game = bnpg.Game(network, benefit=self.payoffs, cost=self.cost)
        options: Any = split | {"time_limit": HARD_SECONDS[1]}
        if self.is_count:
            return bnpg.count_in_cases(game, **options) if split else game.count(**options)
        solve = partial(bnpg.solve_in_cases, game) if split else game.solve
        return solve(self.problem, among=self.among, **options)


FAMILIES = [
    Family("rugged", 5, "usw", 46, 58),
    Family("rugged", 12, "esw", 26, 44),
    Family("rugged", 12, "regret", 26, 40),
    Family("best-shot", 5, "usw", 80, 118),
    Family("best-shot", 5, "usw", 80, 122, among="psne"),
    Family("threshold:k=2", 5, "usw", 64, 96),
    # At this cost, presolve cannot turn the thresholds into constraints.
    Family("threshold:k=2", 5, "usw", 50, 76, cost=0.8),
    Family("best-shot", 5, "count", 56, 84),
]


def gains(family: Family, players: int, band: tuple[float, float], seed: int) -> Iterator[float]:
    """The gains on games whose time whole is within `band`. Any other game resizes the next."""
    for size_step in range(MAX_SIZE_STEPS):
        ask = partial(family.ask, players, seed * MAX_SIZE_STEPS + size_step)
        whole, result = timed(ask)
        if result.proved and band[0] <= whole <= band[1]:
            field, cases = ("count", CASES_OF_COUNT) if family.is_count else ("value", CASES)
            parts, merged = timed(partial(ask, cases=cases, workers=WORKERS, progress=False))
            assert not merged.proved or getattr(merged, field) == getattr(result, field)
            name = f"{family.problem} among {family.among or 'all'}, {family.payoffs}, {players}"
            name += "" if family.payoffs == "rugged" else f", cost {family.cost}"
            print(f"{name}: {whole:.2f} s whole, {parts:.2f} s to {merged.status} in cases")
            yield whole / parts
        else:
            step = 2 * max(1, players // 40)
            players += step if whole < band[0] else -step


def split(seed: int = 1) -> None:
    """Games whole on one thread, and in cases on two workers."""
    for band in (QUICK_SECONDS, HARD_SECONDS):
        found: list[float] = []
        for family in FAMILIES:
            players = family.quick if band == QUICK_SECONDS else family.hard
            found += islice(gains(family, players, band, seed), GAMES_PER_FAMILY)
        mean, spread = statistics.geometric_mean(found), f"{min(found):.2f} to {max(found):.2f}"
        print(f"{len(found)} games of {band[0]} to {band[1]} s: gain {mean:.2f}, from {spread}")


if __name__ == "__main__":
    for benchmark in (call, conversion, sweep):
        benchmark()
    split(*map(int, sys.argv[1:]))
