"""Weights from every source, and their use in games."""

import pickle
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import bnpg
from bnpg import Game, Network

EDGES = [("a", "b", 1.5), ("b", "c", -1), ("a", "c", 0.1)]
WEIGHTS = {("a", "b"): Fraction(3, 2), ("a", "c"): Fraction(1, 10), ("b", "c"): -1}


def build_graph() -> nx.Graph:
    graph = nx.Graph()
    graph.add_weighted_edges_from(EDGES, weight="duration")
    return graph


def test_every_source_keeps_the_same_weights(tmp_path: Path) -> None:
    frame = pd.DataFrame(EDGES, columns=["from", "to", "duration"])
    frame.to_csv(tmp_path / "edges.csv", index=False)
    matrix = nx.to_numpy_array(build_graph(), weight="duration")
    for network in (
        Network.from_networkx(build_graph(), weight="duration"),
        Network.from_edges(EDGES, weighted=True),
        Network.from_pandas(frame, weight="duration"),
        Network.from_matrix(matrix, nodes=[*"abc"], weighted=True),
        Network.from_matrix(pd.DataFrame(matrix, index=[*"abc"], columns=[*"abc"]), weighted=True),
        bnpg.read_network(tmp_path / "edges.csv", weight="duration"),
    ):
        assert network.weighted
        assert network.weights == WEIGHTS
        assert pickle.loads(pickle.dumps(network)).weights == WEIGHTS
        assert Network.from_networkx(network.to_networkx(), weight="weight").weights == WEIGHTS


def test_weights_are_kept_only_when_asked_for() -> None:
    assert not Network.from_networkx(build_graph(), weighted=False).weighted
    thresholded = Network.from_networkx(build_graph(), weight="duration", min_weight=1)
    assert thresholded.weights == {("a", "b"): 1}
    both = Network.from_networkx(build_graph(), weight="duration", min_weight=1, weighted=True)
    assert both.weights == {("a", "b"): 1.5}


def test_a_weight_that_no_float_holds_stays_exact() -> None:
    exact: list[Any] = [Fraction(1, 3), Decimal("0.10000000000000001"), 2**60 + 1, np.float32(0.1)]
    network = Network.from_edges(
        [(0, index + 1, w) for index, w in enumerate(exact)], weighted=True
    )
    assert [*network.weights.values()] == [*map(Fraction, exact[:3]), Fraction(1, 10)]


def test_a_game_with_own_weights_is_solved_and_given_back() -> None:
    game = Game.from_networkx(
        build_graph(), weight="duration", benefit="threshold:k=1.5", cost=0.5, own_weight={"a": 1.5}
    )
    answer = game.solve("usw")
    assert (answer.value, set(answer.investors or ())) == (Fraction(3, 2), {"a"})
    assert game.payoff("b", False, 1.5) == 1
    assert game.payoffs["a"]["own_weight"] == 1.5
    copies = pickle.loads(pickle.dumps(game)), game.replace(cost=0.5)
    for copy in (*copies, Game(game.network, players=game.to_frame(exact=True))):
        assert copy.write() == game.write()
    with pytest.raises(ValueError, match=r"from -1 to 3/2"):
        game.payoff("b", False, 2)


def test_payoffs_that_replace_a_file_s_leave_its_weights(tmp_path: Path) -> None:
    payoffs: dict[str, Any] = {"benefit": "linear", "own_weight": {"a": 2}, "weight": "duration"}
    Game.from_networkx(build_graph(), cost=1, **payoffs).write(tmp_path / "game.json")
    game = bnpg.read(tmp_path / "game.json", cost=lambda player: 3)
    assert game.write() == Game.from_networkx(build_graph(), cost=3, **payoffs).write()


def test_a_function_is_called_at_every_whole_sum() -> None:
    game = Game.from_edges([(0, 1, 3), (1, 2, 2)], weighted=True, benefit=lambda k: k * k, cost=0)
    assert game.check([0, 1, 2]).usw == 4**2 + 6**2 + 3**2
    with pytest.raises(ValueError, match=r"player 'a'.*whole weights"):
        Game.from_edges(EDGES, weighted=True, benefit=lambda k: k, cost=0)


def test_losses_have_a_price_of_costs() -> None:
    game = Game.from_networkx(
        nx.star_graph(2), abstain_payoff="risk:p=0.75,scale=2", invest_payoff=-1
    )
    price = game.report().usw.price_of_anarchy
    assert (price.value, price.of) == (2, "cost")


def test_drawn_weights_are_whole_and_never_zero() -> None:
    network = bnpg.generate.weights(bnpg.generate.network("clique", 12), -2, 2, seed=1)
    assert set(network.weights.values()) == {-2, -1, 1, 2}
    assert len(network.edges) == 66
