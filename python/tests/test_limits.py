"""Calls keep the memory limit, and fail with an exception instead of aborting the interpreter."""

import subprocess
import sys

import pytest

import bnpg
from bnpg import Game, generate


def create_cycle_game(player_count: int) -> Game:
    network = generate.network("cycle", players=player_count)
    return Game(network, benefit="best-shot", cost=0.5)


@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")
def test_a_frontier_with_many_budgets_fits_the_address_space() -> None:
    # Every budget from 10,000 up has the same 10,000 investors.
    script = """
import resource, bnpg
resource.setrlimit(resource.RLIMIT_AS, (600 << 20, 600 << 20))
edges = [(2 * pair, 2 * pair + 1) for pair in range(10_000)]
game = bnpg.Game.from_edges(edges, benefit="best-shot", cost=0.5)
frontier = game.frontier(first=10_000, last=20_000, memory_limit="150M")
print(frontier.status, len(frontier.points), len(frontier.points[15_000].investors))
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.stdout.split() == ["optimal", "10001", "10000"], run.stderr


@pytest.mark.parametrize("player_count", [3, 4, 9])
def test_frontier_points_decode_to_their_own_profiles(player_count: int) -> None:
    game = create_cycle_game(player_count)
    frontier = game.frontier(last=player_count)
    rows = frontier.to_frame(exact=True)
    assert list(frontier.points) == list(range(player_count + 1))
    for budget, answer in frontier.points.items():
        assert answer.investors is not None
        assert len(answer.investors) == rows["investing"][budget] <= budget
        assert answer.check().usw == answer.value == game.solve("usw", max_investors=budget).value


def test_calls_reject_a_game_that_exceeds_the_memory_limit() -> None:
    game = create_cycle_game(50_000)
    with pytest.raises(bnpg.Unsupported, match=r"memory limit of 8\.0 MiB"):
        game.export("usw", memory_limit="8M")
    with pytest.raises(bnpg.Unsupported, match=r"memory limit of 8\.0 MiB"):
        game.dynamics(1, memory_limit="8M")


def test_a_result_that_exceeds_the_memory_limit_is_an_exception() -> None:
    players = [f"{index:01000}" for index in range(20_000)]
    game = Game.from_edges([], nodes=players, benefit="best-shot", cost=0.5)
    with pytest.raises(bnpg.Unsupported, match="copies exceed the memory limit"):
        game.solve("usw", memory_limit="40M")
