"""Every source states one network, or raises an error that names the keywords for each reading."""

from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import scipy.sparse

import bnpg
from bnpg import Game, Network


def build_networkx(edges):
    graph = nx.MultiGraph()
    graph.add_edges_from((a, b, {} if w is None else {"weight": w}) for a, b, w in edges)
    return graph


def build_igraph(edges):
    weights = [weight for _, _, weight in edges]
    return igraph.Graph([edge[:2] for edge in edges], edge_attrs={"weight": weights})


def build_frame(edges):
    return pd.DataFrame(edges, columns=["source", "target", "weight"])


SOURCES = {
    "networkx": lambda edges, **options: Network.from_networkx(build_networkx(edges), **options),
    "igraph": lambda edges, **options: Network.from_igraph(build_igraph(edges), **options),
    "pandas": lambda edges, **options: Network.from_pandas(build_frame(edges), **options),
    "edges": lambda edges, **options: Network.from_edges(
        build_networkx(edges).edges(data=True), **options
    ),
}
for_each_source = pytest.mark.parametrize("read", SOURCES.values(), ids=SOURCES)


@for_each_source
def test_a_negative_weight_needs_a_keyword(read):
    edges = [(0, 1, 1), (1, 2, -1)]
    with pytest.raises(ValueError, match=r"weighted=True.*min_weight.*weighted=False"):
        read(edges)
    assert read(edges, weighted=False).weights == {(0, 1): 1, (1, 2): 1}
    assert read(edges, weighted=True).weights == {(0, 1): 1, (1, 2): -1}
    assert read(edges, min_weight=0).edges == [(0, 1)]


@for_each_source
def test_a_missing_weight_is_an_error_until_its_edge_is_dropped(read):
    edges = [(0, 1, 0.02), (1, 2, None)]
    with pytest.raises(ValueError, match="missing"):
        read(edges, weighted=True)
    assert read(edges, weighted=True, missing="NA").weights == {(0, 1): Fraction(1, 50)}


@for_each_source
def test_repeated_edges_need_a_rule_while_weights_are_used(read):
    edges = [(0, 1, 2), (0, 1, 2), (1, 2, 3)]
    with pytest.raises(ValueError, match="repeats"):
        read(edges, weighted=True)
    assert read(edges, weighted=True, repeats="sum").weights == {(0, 1): 4, (1, 2): 3}


@for_each_source
def test_a_threshold_is_exact(read):
    edges = [(0, 1, 2**53), (1, 2, 2**53 + 1)]
    assert read(edges, min_weight=2**53 + 1).edges == [(1, 2)]


def test_a_declared_default_weight_applies():
    graph = build_networkx([(0, 1, 2), (1, 2, None)])
    graph.graph["edge_default"] = {"weight": 5}
    assert Network.from_networkx(graph, weighted=True).weights == {(0, 1): 2, (1, 2): 5}


@pytest.mark.parametrize("convert", [list, np.array, pd.DataFrame, scipy.sparse.csr_array])
def test_a_matrix_with_one_way_edges_or_codes_needs_a_keyword(convert):
    cycle = convert([[0, 1, 0], [0, 0, 1], [1, 0, 0]])
    with pytest.raises(ValueError, match=r"directed=True.*directed=False"):
        Network.from_matrix(cycle)
    assert not Network.from_matrix(cycle, directed=False).directed
    coded = convert([[0, 1, 9], [1, 0, 1], [9, 1, 0]])
    with pytest.raises(ValueError, match="missing"):
        Network.from_matrix(coded)
    assert Network.from_matrix(coded, missing=9).edges == [(0, 1), (1, 2)]


def test_the_summary_counts_what_was_ignored():
    summary = Network.from_matrix([[0, 2], [2, 0]]).read_summary
    assert [(note["kind"], note["count"]) for note in summary["notes"]] == [("weights", 2)]


def test_an_edge_view_is_a_list_of_pairs():
    assert Network.from_edges(nx.path_graph(3).edges()).edges == [(0, 1), (1, 2)]


def test_an_array_in_a_cell_is_a_list_of_neighbours():
    frame = pa.table({"ego": ["a", "b"], "alters": [["b", "c"], ["c"]]}).to_pandas()
    assert Network.from_pandas(frame, input_format="adjlist").players == ("a", "b", "c")


def test_a_range_index_of_ids_is_not_replaced_by_another_column():
    table = pd.DataFrame({"cost": [0.1, 0.2, 0.3], "rank": [3, 1, 2]}, index=pd.RangeIndex(1, 4))
    with pytest.raises(ValueError, match="rank"):
        Game.from_networkx(nx.path_graph([1, 2, 3]), players=table, benefit="best-shot")
    game = Game.from_networkx(nx.path_graph([1, 2, 3]), players=table[["cost"]], benefit="linear")
    assert game.payoffs[1]["cost"] == Fraction(1, 10)


def test_a_file_has_its_summary(tmp_path):
    (tmp_path / "edges.csv").write_text("from,to,minutes\na,b,5\nb,c,7\n")
    summary = bnpg.read_network(tmp_path / "edges.csv", weight="minutes").read_summary
    assert (summary["columns"], summary["weight_column"]) == (["from", "to"], "minutes")


def test_a_directed_edge_view_keeps_its_directions():
    assert Network.from_edges(nx.DiGraph([(1, 2), (2, 3)]).edges).directed


def test_an_unnamed_index_of_pairs_holds_the_ends():
    pairs = [(11, 12), (12, 13), (13, 14), (14, 11)]
    frame = pd.DataFrame(
        {"calls": [1, 2, 3, 1], "texts": [2, 6, 1, 3]}, pd.MultiIndex.from_tuples(pairs)
    )
    assert Network.from_pandas(frame).players == (11, 12, 13, 14)


def test_ids_that_a_float_has_rounded_are_an_error():
    with pytest.raises(ValueError, match="rounded"):
        Network.from_pandas(pd.DataFrame({"source": [2**60 + 1, 3], "target": [2**60 + 1, np.nan]}))


def test_a_float_keeps_its_shortest_decimal():
    frame = build_frame([(0, 1, 1.125), (1, 2, 2.5)])
    network = Network.from_pandas(frame, weighted=True, decimal_mark="comma")
    assert [*network.weights.values()] == [1.125, 2.5]
    singles = Network.from_edges(np.array([[0, 1, 0.1]], "float32"), weighted=True)
    assert [*singles.weights.values()] == [Fraction(1, 10)]


def test_dropped_columns_do_not_shift_the_others():
    frame = pd.DataFrame({"x": 0, "source": [1, 2], "target": [2, 3], "d": [4, 5], "e": [7, 8]})
    with pytest.raises(ValueError, match='weight="d"` if "d"'):
        Network.from_pandas(frame, drop_columns=["x"], weighted=True)
    numbered = pd.DataFrame({0: [*"xyz"], 1: [1, 2, 3], 2: [2, 3, 4]})
    assert Network.from_pandas(numbered, drop_columns=[0]).players == (1, 2, 3, 4)


def test_a_matrix_may_label_only_its_rows_or_some_players():
    assert Network.from_matrix(pd.DataFrame([[0, 1], [1, 0]], [*"ab"])).edges == [("a", "b")]
    crosstab = pd.crosstab(pd.Series([1, 2, 3]), pd.Series([2, 3, 4]))
    assert Network.from_matrix(crosstab, directed=True).edges == [(1, 2), (2, 3), (3, 4)]


def test_a_tuple_of_players_in_a_cell_is_a_list_of_neighbours():
    frame = pd.DataFrame({"id": [1, 2, 3], "friends": [(2, 3), (1,), ()]})
    with pytest.raises(ValueError, match="adjlist"):
        Network.from_pandas(frame)
    with pytest.warns(bnpg.InputWarning, match="repeated"):
        assert Network.from_pandas(frame, input_format="adjlist").edges == [(1, 2), (1, 3)]
    grid = pd.DataFrame({"u": [(0, 0), (0, 1)], "v": [(0, 1), (1, 1)]})
    assert Network.from_pandas(grid).players == ((0, 0), (0, 1), (1, 1))


def test_the_weight_is_no_end_where_the_index_holds_players():
    frame = pd.DataFrame({"target": [12, 13, 14], "weight": [1, 2, 5]}, index=[11, 12, 13])
    with pytest.raises(ValueError, match="reset_index"):
        Network.from_pandas(frame)
    assert Network.from_pandas(frame.reset_index()).edges == [(11, 12), (12, 13), (13, 14)]


def test_a_tuple_in_a_named_end_is_a_player():
    incidence = pd.DataFrame({"node": [0, 1], "edge": [(0, 1), (0, 1)]})
    network = Network.from_pandas(incidence, columns=["node", "edge"], missing="nothing")
    assert network.players == (0, (0, 1), 1)
