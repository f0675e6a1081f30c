"""Graphs, matrices, tables, payoffs and files become the game that they mean."""

import math
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse

import bnpg
from bnpg import Game, Network

PATH = [("a", "b"), ("b", "c")]
ROWS = [[0, 1, 0], [1, 0, 1], [0, 1, 0]]


def tabulate_payoffs(game: Game) -> list[list[Fraction]]:
    """Every player's payoff in every profile, which determines the game."""
    players = game.players
    profiles = ([p for i, p in enumerate(players) if n >> i & 1] for n in range(2 ** len(players)))
    return [list(game.check(profile).payoffs.values()) for profile in profiles]


@pytest.mark.parametrize(
    "make",
    [
        lambda: Network.from_networkx(nx.Graph(PATH)),
        lambda: Network.from_networkx(nx.Graph(PATH).to_directed(), directed=False),
        lambda: Network.from_igraph(igraph.Graph.TupleList(PATH)),
        lambda: Network.from_edges(iter(PATH)),
        lambda: Network.from_edges(np.array(PATH)),
        lambda: Network.from_pandas(pd.DataFrame(PATH)),
        lambda: Network.from_pandas(
            nx.to_pandas_edgelist(nx.Graph(PATH)).assign(w=2), min_weight=2
        ),
        lambda: Network.from_pandas(pd.DataFrame(PATH, columns=["From", "To"]).set_index("From")),
        lambda: Network.from_pandas(pl.DataFrame(PATH, orient="row")),
        lambda: Network.from_pandas(pa.table({"to": ["b", "c"], "from": ["a", "b"]})),
        lambda: Network.from_edges([{"source": a, "target": b} for a, b in PATH]),
        lambda: Network.from_edges([(*PATH[0], 2), (*PATH[1], 3), ("a", "c", 1)], min_weight=2),
        lambda: Network.from_igraph(igraph.Graph.from_networkx(nx.Graph(PATH))),
        lambda: Network.from_matrix(list(np.array(ROWS)), nodes=list("abc")),
        lambda: Network.from_matrix(pl.DataFrame(ROWS, schema=list("abc"), orient="row")),
        lambda: Network.from_matrix(pd.DataFrame(ROWS, columns=list("abc"))),
        lambda: Network.from_matrix(ROWS, nodes=list("abc")),
        lambda: Network.from_matrix(np.array(ROWS, dtype=bool), nodes=list("abc")),
        lambda: Network.from_matrix(scipy.sparse.csr_array(ROWS), nodes=list("abc")),
        lambda: Network.from_matrix(scipy.sparse.csr_matrix(ROWS).todense(), nodes=list("abc")),
        lambda: Network.from_matrix(nx.to_pandas_adjacency(nx.Graph(PATH))[["b", "a", "c"]]),
    ],
)
def test_every_source_gives_the_same_network(make: Any) -> None:
    network = make()
    assert (network.players, network.edges, network.directed) == (("a", "b", "c"), PATH, False)


@pytest.mark.parametrize(
    "make",
    [
        lambda **keywords: Game.from_networkx(nx.DiGraph([(0, 1)]), **keywords),
        lambda **keywords: Game.from_igraph(igraph.Graph([(0, 1)], directed=True), **keywords),
        lambda **keywords: Game.from_matrix(np.array([[0, 1], [0, 0]]), directed=True, **keywords),
        lambda **keywords: Game.from_pandas(pd.DataFrame([(0, 1)]), directed=True, **keywords),
    ],
)
def test_an_edge_counts_for_its_head(make: Any) -> None:
    assert list(make(benefit="best-shot", cost=0.5).list()) == [{0}]
    assert list(make(benefit="best-shot", cost=0.5, reverse=True).list()) == [{1}]


def test_any_hashable_is_a_node_even_if_two_print_alike() -> None:
    nodes = [7, "7", "7 (2)", (0, 1), frozenset({1}), object(), "", "\ud800", "<b>$x$</b>", 0.5]
    game = Game.from_edges([], nodes=nodes, benefit="best-shot", cost=0.5)
    assert game.solve("psne").investors == set(nodes)
    assert game.solve("usw", abstain=["7"]).investors == set(nodes) - {"7"}


def test_a_stored_zero_is_no_edge() -> None:
    matrix = scipy.sparse.coo_array(([0, 1, -1], ([0, 1, 1], [1, 0, 0])), shape=(2, 2))
    assert Network.from_matrix(matrix).edges == []


def test_warnings_about_dropped_input_point_to_the_caller() -> None:
    with pytest.warns(bnpg.InputWarning) as caught:
        Network.from_networkx(nx.MultiGraph([(0, 1), (1, 0), (1, 1)]))
    dropped = [str(warning.message).split(": ")[1] for warning in caught]
    assert dropped == ["dropped 1 loop", "merged 1 repeated edge"]
    assert {warning.filename for warning in caught} == {__file__}


SQUARES = {"a": [0, 1, 4], "b": [0, 1, 4, 9], "c": [0, 1, 4]}
COSTS = {"a": 0.1, "b": 0.2, "c": 0.3}


@pytest.mark.parametrize(
    "payoffs",
    [
        {"benefit": "power:exponent=2", "cost": COSTS},
        {"benefit": [0, 1, 4, 9], "cost": [0.1, "1/5", Fraction(3, 10)]},
        {"benefit": np.arange(4) ** 2, "cost": np.array([0.1, 0.2, 0.3], dtype=np.float32)},
        {"benefit": list(SQUARES.values()), "cost": [Decimal("0.1"), 0.2, np.float64(0.3)]},
        {"benefit": SQUARES, "cost": pd.Series(COSTS, dtype="float32").iloc[::-1]},
        {"benefit": lambda k: k * k, "cost": lambda player: COSTS[player]},
        {"benefit": np.square, "cost": "price"},
        {"benefit": lambda player, k: SQUARES[player][k], "cost": "price"},
        {"benefit": {"a": lambda k: k * k, "c": "steps:0,1,4"}, "cost": "price"},
        {"cost": COSTS},
        {"cost": pl.Series(COSTS.values(), dtype=pl.Float32)},
        {
            "players": pl.DataFrame({"Who": list("cba"), "Cost": [0.3, 0.2, 0.1]}).cast(
                {"Cost": pl.Float32}
            )
        },
        {
            "players": pa.table(
                {"node": list("abc"), "cost": pa.array(COSTS.values(), pa.float32())}
            )
        },
        {"players": [{"id": player, "cost": COSTS[player], "g": np.square} for player in "cab"]},
        {"players": pd.DataFrame({"id": list("abc"), "cost": COSTS.values()}), "cost": 9},
        {
            "players": pd.DataFrame(map(pd.Series, SQUARES.values()), list("abc")).add_prefix("g"),
            "cost": COSTS,
        },
        {
            "abstain_payoff": "power:exponent=2",
            "invest_payoff": lambda player, k: (k + 1) ** 2 - Fraction(str(COSTS[player])),
        },
    ],
)
def test_every_form_of_payoffs_gives_the_same_game(payoffs: Any) -> None:
    graph = nx.Graph(PATH)
    nx.set_node_attributes(graph, COSTS, "price")
    nx.set_node_attributes(graph, SQUARES, "g")
    actual = tabulate_payoffs(Game.from_networkx(graph, **payoffs))
    assert actual[0b011] == [Fraction("3.9"), Fraction("3.8"), 1]
    assert actual == tabulate_payoffs(Game.from_edges(PATH, benefit=SQUARES, cost=COSTS))


def test_a_float_is_its_shortest_decimal_so_a_tie_is_a_tie() -> None:
    assert Game.from_edges([], nodes=[0], benefit=[0.1, 0.3], cost=0.2).count().count == 2


def test_players_may_differ_in_the_form_of_their_payoffs_and_keep_it_in_a_copy() -> None:
    table = pd.DataFrame({"id": ["b", "a", "lone"], "abstain": [2, None, None]})
    table["invest"] = [[0, 5], None, None]
    game = Game.from_pandas(pd.DataFrame([("a", "b")]), players=table, benefit="linear", cost=1)
    assert game.check(["a", "b"]).payoffs == {"b": 5, "a": 1, "lone": 0}
    assert game.replace(cost={"a": 2}).check(["a", "b"]).payoffs == {"b": 5, "a": 0, "lone": 0}


def build_path_game(**payoffs: Any) -> Game:
    return Game.from_edges(PATH, **{"benefit": "best-shot", "cost": 1, **payoffs})


@pytest.mark.parametrize(
    ("make", "error", "pattern"),
    [
        (lambda: build_path_game(cost=None), ValueError, "player 'a' has no cost"),
        (lambda: build_path_game(cost={"a": 1, "c": 1}), ValueError, "player 'b' has no cost"),
        (lambda: build_path_game(cost={"z": 1}), ValueError, "cost: there is no player 'z'"),
        (lambda: build_path_game(cost=[1, math.nan, 1]), ValueError, 'player "b", cost.*finite'),
        (lambda: build_path_game(cost=[1, 2]), ValueError, "2 entries for 3 players"),
        (lambda: build_path_game(cost=10**5000), ValueError, 'player "a", cost.*digits'),
        (lambda: build_path_game(cost=1j), TypeError, "cost of player 'a' must be a number"),
        (lambda: build_path_game(benefit=[0, 1, 2]), ValueError, 'player "b" has degree 2'),
        (lambda: build_path_game(benefit=3), TypeError, "benefit of player 'a' must be a family"),
        (lambda: build_path_game(benefit="bestshot"), ValueError, "no such family"),
        (lambda: build_path_game(benefit=math.log2), ValueError, "benefit of player 'a' at 0"),
        (
            lambda: build_path_game(invest_payoff=1),
            ValueError,
            "player 'a' has benefit and cost and inv",
        ),
        (lambda: build_path_game(costs=1), TypeError, "did you mean cost"),
        (
            lambda: build_path_game(players=pd.DataFrame({"who": ["z"], "cost": 1})),
            ValueError,
            'table: "z"',
        ),
        (
            lambda: build_path_game(players=pd.DataFrame({"id": ["a", "a"], "cost": 1})),
            ValueError,
            "too",
        ),
        (lambda: build_path_game(reverse=True), ValueError, "reverse"),
        (lambda: build_path_game(nodes=["a", "b"]), ValueError, "edge 1 ends at 'c'"),
        (lambda: Game(nx.Graph()), TypeError, "from_networkx"),
        (lambda: Network.from_networkx(PATH), TypeError, "graph must be a networkx graph"),
        (lambda: Network.from_edges(["ab"]), TypeError, "edge 0 must be a pair"),
        (lambda: Network.from_edges([(0, 1, 0.5)]), TypeError, "edge 0 must be a pair"),
        (lambda: Network.from_matrix(np.roll(np.eye(3), 1, 1)), ValueError, '"1" has none back'),
        (lambda: Network.from_matrix(np.ones((3, 2))), ValueError, "square"),
        (lambda: Network.from_matrix([[0, np.nan], [1, 0]]), ValueError, "missing"),
        (lambda: Network.from_pandas([(1, 2)]), TypeError, "edges must be a table"),
        (lambda: Network.from_pandas(pd.DataFrame(PATH), nodes=["a", "b"]), ValueError, "at 'c'"),
        (
            lambda: build_path_game().check([1, 0, 1, 0]),
            ValueError,
            "4 zeros and ones for 3 players",
        ),
        (lambda: bnpg.read("no such file"), ValueError, "no such file"),
        (lambda: bnpg.read("a", skip_lines=-1), ValueError, "skip_lines"),
        (lambda: bnpg.generate.network("grid", rows=2), TypeError, "columns"),
        (lambda: bnpg.generate.network("clique", 10**9), ValueError, "ask for fewer"),
    ],
)
def test_bad_input_is_named(make: Any, error: type[Exception], pattern: str) -> None:
    with pytest.raises(error, match=pattern):
        make()


def test_files_take_the_commands_options_and_pythons_payoffs(instances: Path) -> None:
    network, table = instances / "karate.csv", instances / "karate-vaccination.csv"
    assert bnpg.read(instances / "karate.json").solve("usw").value == 32
    assert bnpg.read(network, benefit="best-shot", cost=0.5).solve("usw", invest=[1]).value == 32
    assert bnpg.read(network, benefit=lambda k: k > 0, cost=0.5).solve("usw").value == 32
    assert bnpg.read(instances / "karate.json", cost=lambda _: 0.25).solve("usw").value == 33
    by_frame = bnpg.read(network, players=pd.read_csv(table))
    assert bnpg.read(network, players=table).write() == by_frame.write()


def test_a_readers_warning_is_a_python_warning(tmp_path: Path) -> None:
    path = tmp_path / "edges.csv"
    path.write_text("x;p;q\n1;a;b\n2;b;b\n")
    with pytest.warns(bnpg.InputWarning, match="loop"):
        network = bnpg.read_network(path, columns=[2, 3], header=True, directed=True, reverse=True)
    assert network.edges == [("b", "a")]


@pytest.mark.parametrize("name", ["game.json", "game.graphml"])
def test_a_written_game_reads_back(tmp_path: Path, name: str) -> None:
    game = Game.from_edges(PATH, benefit=SQUARES, cost=[Fraction(1, 3), 3.2e-41, -1])
    game.write(tmp_path / name)
    assert tabulate_payoffs(bnpg.read(tmp_path / name)) == tabulate_payoffs(game)
