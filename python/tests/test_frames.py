"""A frame is read as its CSV is, and what Python has beyond files is not misread."""

import io
import pickle
import random
import re
import warnings
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

import bnpg
from bnpg import Game, Network


def read_outcome(make: Callable[..., Network | Game], *arguments: Any, **keywords: Any) -> Any:
    """The players, edges, payoffs and warnings by id, or the error, independent of the source."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = make(*arguments, **keywords)
        except ValueError as error:
            return re.sub(r"`[^`]*`|^[^:]*|only in [^:]*", "", str(error))
    network = result.network if isinstance(result, Game) else result
    ends = tuple if network.directed else frozenset
    return (
        sorted(map(str, network.players)),
        {ends(map(str, edge)) for edge in network.edges},
        isinstance(result, Game)
        and {str(player): payoffs for player, payoffs in result.payoffs.items()},
        [
            re.sub(r"^.*: (?=columns|no row)|^[^:]*|come from .*", "", str(warning.message))
            for warning in caught
        ],
    )


def random_edge_table(rng: random.Random) -> tuple[pd.DataFrame, dict[str, Any]]:
    spellings: list[Any] = [int, "p{}".format, "Lee, {}".format, lambda v: v if v else "X"]
    spell = rng.choice(spellings)
    rows = rng.randint(4, 14)
    names = rng.choice([("source", "target"), ("From", "To"), ("i", "j"), ("id1", "id2")])
    columns = {name: [spell(rng.randrange(7)) for _ in range(rows)] for name in names}
    if rng.random() < 0.3:
        columns[names[1]][-1] = None
    weights: Any = rng.choice([[0, 1], [1, 2, 3], [0.5, 2.5, None], [-1, 1], [True, False]])
    columns[rng.choice(["weight", "Value", "sign", "time"])] = rng.choices(weights, k=rows)
    order = rng.sample(list(columns), 3) if rng.random() < 0.3 else list(columns)
    options = {"directed": True, "largest_component": True}
    chosen: dict[str, Any] = {name: value for name, value in options.items() if rng.random() < 0.3}
    chosen |= rng.choice([{}, {"weighted": False}, {"min_weight": 1, "repeats": "sum"}])
    chosen |= {"missing": "NA,nothing"} if rng.random() < 0.7 else {}
    return pd.DataFrame(columns)[order], chosen


def test_an_edge_table_is_read_as_its_csv(tmp_path: Path) -> None:
    path, rejected_count = tmp_path / "edges.csv", 0
    for seed in range(300):
        frame, options = random_edge_table(random.Random(seed))
        frame.to_csv(path, index=False)
        actual = read_outcome(Network.from_pandas, frame, **options)
        assert actual == read_outcome(bnpg.read_network, path, header=True, **options), seed
        rejected_count += isinstance(actual, str)
    assert 10 < rejected_count < 150


def test_a_table_of_players_is_read_as_its_csv(tmp_path: Path) -> None:
    edges_path, path, rejected_count = tmp_path / "edges.csv", tmp_path / "players.csv", 0
    edges_path.write_text("from,to\n0,1\n1,2\n2,3\n")
    for seed in range(200):
        rng = random.Random(seed)
        ids = rng.sample(range(rng.choice([4, 4, 5])), rng.choice([3, 4, 4]))
        frame = pd.DataFrame({rng.choice(["id", "Node", "hhid"]): ids})
        frame[rng.choice(["cost", "Cost", "costs"])] = rng.choices(
            [0.25, 1.125, 3, None], k=len(ids)
        )
        frame[rng.choice(["benefit", "G", "age"])] = rng.choices(["log", "steps:0,2"], k=len(ids))
        options = {"benefit": "linear", "cost": 9, "add_isolates": rng.random() < 0.5}
        frame = frame.sort_values(frame.columns[0]) if rng.random() < 0.5 else frame
        frame.to_csv(path, index=not isinstance(frame.index, pd.RangeIndex))
        actual = read_outcome(bnpg.read, edges_path, players=frame, **options)
        expected = read_outcome(bnpg.read, edges_path, players=path, **options)
        rejected_count += isinstance(actual, str)
        if isinstance(expected, tuple):
            # Keywords are defaults, so an unused one gets no warning.
            expected = (
                *expected[:3],
                [text for text in expected[3] if "` is not used" not in text],
            )
        assert actual == expected, seed
    assert 10 < rejected_count < 100


def test_players_keep_their_type_and_the_order_of_their_first_row() -> None:
    frame = pd.DataFrame({"u": [30, 10, 20], "v": [(0, 1), 30, 10]})
    with pytest.raises(ValueError, match="may be a code"):
        Network.from_pandas(frame)
    assert Network.from_pandas(frame, missing="nothing").players == (30, (0, 1), 10, 20)
    mixed = pd.read_csv(io.StringIO("source,target\n1,2\n2,3\n3,X4\n"))
    assert read_outcome(lambda: Network.from_pandas(mixed, missing="nothing"))[0] == [*"123", "X4"]
    with pytest.raises(ValueError, match="'2' and 2 print alike"):
        Network.from_edges(mixed.to_numpy())


def test_hints_name_columns_by_their_labels() -> None:
    frame = pd.DataFrame([(0.5, "a", "b"), (1.5, "b", "c"), (2.5, "c", "a")])
    with pytest.raises(ValueError, match=r"`columns=\[1, 2\]`"):
        Network.from_pandas(frame)
    assert Network.from_pandas(frame, columns=[1, 2], weight=0, min_weight=2).edges == [("a", "c")]


def test_a_blank_end_is_no_player() -> None:
    text = "source,target\nann,bo\ncy,\ndi,\n"
    frame = pd.read_csv(io.StringIO(text))
    for make in [
        lambda: Network.from_networkx(nx.from_pandas_edgelist(frame)),
        lambda: Network.from_edges(frame.convert_dtypes().itertuples(index=False)),
        lambda: Network.from_pandas(frame.fillna("")),
        lambda: Network.from_pandas(pl.read_csv(text.encode())),
    ]:
        players, edges, _, warned = read_outcome(make)
        assert (players, len(edges), len(warned)) == (["ann", "bo", "cy", "di"], 1, 1)


def test_matrices_keep_their_labels() -> None:
    numbered = pd.read_csv(io.StringIO(",5,7,6\n5,0,1,0\n7,1,0,1\n6,0,1,0\n"), index_col=0)
    assert Network.from_matrix(numbered).edges == [(5, 7), (7, 6)]
    visits = pd.DataFrame([[1, 0, 1], [0, 1, 0]], ["rose", "iris"], ["bee", "fly", "moth"])
    two_mode = Network.from_matrix(visits)
    assert len(two_mode.players) == 5
    assert [note["kind"] for note in two_mode.read_summary["notes"]] == ["two_mode"]
    assert Network.from_matrix(visits.to_numpy(), two_mode=True).edges == [(0, 2), (0, 4), (1, 3)]


@pytest.mark.parametrize(
    "vector", [np.array, list, tuple, lambda values: np.array(values, dtype=bool)]
)
def test_a_zero_or_one_for_each_player_is_a_profile(vector: Any) -> None:
    game = Game.from_networkx(nx.path_graph(5), benefit="best-shot", cost=0.5)
    assert game.check(vector([1, 0, 1, 0, 1])).investors == {0, 2, 4}
    assert game.check([0, 1]).investors == {0, 1}


def test_node_attributes_are_named_as_in_a_file() -> None:
    graph = nx.path_graph(2)
    for node, cost in enumerate([0.25, "high"]):
        graph.nodes[node].update(Cost=cost, g0=0, g1=2, g2=3, g=255, invest=1)
    assert Game.from_networkx(graph, cost={1: 1}).payoffs[0] == {"benefit": (0, 2, 3), "cost": 0.25}
    with pytest.raises(ValueError, match='node "1": cost'):
        Game.from_networkx(graph)


def test_a_game_gives_its_payoffs_back() -> None:
    payoffs: dict[str, Any] = {"benefit": {"a": [0, 1, "1/3"]}, "cost": {"a": Fraction(1, 7)}}
    game = Game.from_edges(
        [("a", "b")], **payoffs, abstain_payoff={"b": "log"}, invest_payoff={"b": 2}
    )
    assert game.payoffs == {
        "a": {"benefit": (0, 1, Fraction(1, 3)), "cost": Fraction(1, 7)},
        "b": {"abstain_payoff": "log:scale=1", "invest_payoff": "steps:2"},
    }
    assert game.payoff("a", True, 1) == Fraction(4, 21)
    assert Game(game.network, players=game.to_frame(exact=True)).payoffs == game.payoffs


@pytest.mark.parametrize("name", ["weight", "Value", "time", "cost"])
def test_a_column_of_quantities_is_an_end_only_by_keyword(name: str) -> None:
    frame = pd.DataFrame({"target": [1, 2], name: [2, 3]})
    with pytest.raises(ValueError, match=f'header "{name}" names a weight, a time or another'):
        Network.from_pandas(frame)
    assert Network.from_pandas(frame, columns=["target", name]).edges == [(1, 2), (2, 3)]


def test_an_unnamed_index_that_may_hold_players_is_an_error() -> None:
    survey = pd.DataFrame({"friend1": [12, 13, 14, 11], "friend2": [13, 14, 11, 13]})
    survey.index = pd.Index([11, 12, 13, 14])
    with pytest.raises(ValueError, match=r"same values as the ends.*reset_index\(drop=True\)"):
        Network.from_pandas(survey)
    with pytest.warns(bnpg.InputWarning, match="repeated"):
        assert len(Network.from_pandas(survey.rename_axis("id")).edges) == 6
    with pytest.raises(ValueError, match=r'`columns=\["index", "friend1", "friend2"\]`'):
        Network.from_pandas(survey.reset_index())
    assert len(Network.from_pandas(survey.reset_index(drop=True)).edges) == 4
    assert len(Network.from_pandas(survey, columns=["friend1", "friend2"]).edges) == 4


def test_the_index_of_a_filtered_or_sorted_frame_is_ignored() -> None:
    frame = pd.DataFrame({"source": [0, 1, 2], "target": [1, 2, 3]})
    assert Network.from_pandas(frame[frame.source > 0]).edges == [(1, 2), (2, 3)]
    frame.columns = pd.Index(["donor", "donee"])
    assert len(Network.from_pandas(frame.sort_values("donor", ascending=False)).edges) == 3
    assert Network.from_pandas(frame[frame.donor > 0] + 10).edges == [(11, 12), (12, 13)]


@pytest.mark.parametrize("dropped", ["Note", "note", 1, [1]])
def test_labels_select_the_same_columns_however_others_are_dropped(dropped: Any) -> None:
    frame = pd.DataFrame({"Note": "a", 10: [1, 2], 20: [2, 3], 30: [7, 8]})
    network = Network.from_pandas(frame, columns=[10, 20], drop_columns=dropped)
    assert network.edges == [(1, 2), (2, 3)]


def test_a_stored_pickle_keeps_the_ids_outside_the_largest_component() -> None:
    network = Network.from_edges([("a", "b"), ("b", "c"), ("d", "e")], largest_component=True)
    stored = pickle.dumps(network, protocol=2).replace(
        b"\x0c\0\0\0excluded_ids", b"\x08\0\0\0left_out"
    )
    assert b"left_out" in stored
    table = {"id": [*"abcde"], "cost": [1] * 5}
    game = Game(pickle.loads(stored), players=table, benefit="linear", add_isolates=True)
    assert game.players == ("a", "b", "c")
