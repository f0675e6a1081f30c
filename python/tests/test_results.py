"""Each question's result, against values from the definition or from networkx."""

import base64
import doctest
import itertools
import pickle
import re
from collections import Counter
from fractions import Fraction
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import igraph
import networkx as nx
import numpy as np
import pytest

import bnpg
from bnpg import Game

LEAVES = frozenset("abc")


def test_the_equilibria_of_best_shot_are_the_maximal_independent_sets() -> None:
    graph = nx.karate_club_graph()
    game = Game.from_networkx(graph, benefit="best-shot", cost=0.5)
    expected = {frozenset(clique) for clique in nx.find_cliques(nx.complement(graph))}
    equilibria = game.list()
    assert (set(equilibria), equilibria.status) == (expected, "optimal")
    count = game.count(by_investors=True, marginals=True)
    assert count.count == count.upper == len(expected)
    assert count.marginals == {v: sum(v in members for members in expected) for v in graph}
    assert count.by_investors == Counter(map(len, expected))
    worst = game.solve("usw", among="psne", worst=True, time_limit=10)
    assert (worst.status, worst.value) == ("optimal", 34 - Fraction(max(map(len, expected)), 2))
    assert worst.investors in expected
    drawn = list(game.sample(20, seed=1))
    assert len(drawn) == 20 and set(drawn) <= expected
    assert drawn == list(game.sample(20, seed=1)) != list(game.sample(20, seed=2))


def test_filters_and_methods(star: Game) -> None:
    assert star.solve("psne", abstain=["hub"]).investors == LEAVES
    assert star.solve("psne", min_investors=2, max_investors=2).status == "none"
    assert star.solve("usw", method="brute").methods == ("brute",)
    assert star.solve("usw", method="milp").tolerance is not None
    assert star.solve("psne", start=LEAVES).investors == LEAVES
    on, off = (
        star.solve("psne", stats=True, disable=names).stats for names in ([], ["best-response"])
    )
    assert on and "best-response" in on
    assert off and "best-response" not in off


def test_a_list_is_lazy_and_reports_its_status(star: Game) -> None:
    pairs = Game.from_edges([(v, -v) for v in range(1, 101)], benefit="best-shot", cost=0.5)
    endless = pairs.list()
    assert len(set(itertools.islice(endless, 300))) == 300
    assert repr(endless) == "<Equilibria status=running>"
    endless.close()
    assert (list(endless), endless.status) == ([], "feasible")
    limited = pairs.list(limit=2)
    assert (len(list(limited)), limited.status) == (2, "found")
    assert list(pairs.list(limit=0)) == []
    assert star.list(invest=["hub"]).to_frame().to_numpy().tolist() == [[True, False, False, False]]


def test_numbers_may_outgrow_what_python_converts_to_text() -> None:
    count = Game.from_edges([], nodes=range(15_000), benefit=[0, 1], cost=1).count()
    assert count.count == 2**15_000
    assert "≈2.81796e+4515" in repr(count)
    assert count.to_frame()["count"].item() == float("inf")
    costs = [Fraction(1, 10**1500 + odd) for odd in (1, 3, 7)]
    game = Game.from_edges([], nodes=range(3), benefit=[-1, 0], cost=costs)
    assert game.solve("usw").value == -sum(costs)


def test_a_report_has_the_prices(star: Game) -> None:
    report = star.report()
    assert (report.status, report.equilibria.count, report.subsidy.value) == ("optimal", 2, 0)
    assert report.usw.worst_equilibrium.investors == LEAVES
    assert report.usw.price_of_anarchy.value == Fraction(7, 5)
    assert report.to_frame().loc["usw_price_of_anarchy", "value"] == 1.4
    assert "Worst equilibrium" in report.usw.worst_equilibrium.draw()
    stopped = star.report(time_limit=0)
    assert (stopped.status, stopped.summary()["equilibria"]) == ("unknown", None)


def test_check_subsidy_and_frontier(star: Game) -> None:
    checked = star.check(["hub", "a"])
    assert (checked.equilibrium, checked.usw, checked.esw) == (False, 3, Fraction(1, 2))
    assert checked.switchers == {"hub": Fraction(1, 2), "a": Fraction(1, 2)}
    paid = star.solve("subsidy", invest=["hub", "a"])
    assert (paid.payments, paid.value, paid.usw) == (checked.switchers, checked.subsidy, 3)
    assert star.frontier().to_frame()["value"].to_dict() == {0: 0, 1: 3.5}
    assert star.frontier(first=1, last=2).points[2].investors == {"hub"}


def test_a_subsidy_without_a_proved_optimum_has_a_candidate(star: Game) -> None:
    assert star.solve("subsidy", among="usw").candidate is None
    network = bnpg.generate.network("barabasi-albert", 120, attach=8)
    game = bnpg.generate.game(network, "rugged")
    answer = game.solve("subsidy", among="usw", time_limit=1)
    assert answer.status == "unknown" and answer.candidate is not None
    checked = game.check(answer.candidate.investors)
    assert (checked.usw, checked.subsidy) == (answer.candidate.usw, answer.candidate.subsidy)
    assert answer.candidate.usw < answer.candidate.usw_bound


def test_compare_and_classify(star: Game, tmp_path: Path) -> None:
    assert star.compare("count").runs["brute"].value == 2
    with pytest.raises(TypeError, match="every method"):
        star.compare("usw", method="brute")
    comparison = star.compare("usw")
    assert (comparison.status, comparison.runs["lookahead"].verdict) == ("consistent", "skipped")
    for structure in (star.classify(), star.network.classify()):
        assert (structure.width, structure.components, structure.clique_forest) == (1, 1, True)
        assert sum(stage.players for stage in structure.plan["usw"]) == 4
    structure.decomposition(tmp_path / "star.td")
    assert star.solve("usw", method="treewidth-dp", decomposition=tmp_path / "star.td").value == 3.5


def test_evidence_that_there_is_no_equilibrium(star: Game, tmp_path: Path) -> None:
    benefits = {1: "threshold:k=2", 2: "best-shot", 3: "best-shot"}
    game = Game.from_edges([(1, 2)], nodes=[1, 2, 3], benefit=benefits, cost=0.5)
    assert game.explain().players == {1, 2}
    assert game.solve("psne").prove(tmp_path, time_limit=0) is None
    assert list(tmp_path.iterdir()) == []
    for answer in (game.solve("psne"), game.solve("regret")):
        paths = answer.prove(tmp_path)
        assert paths and "p cnf" in paths[0].read_text() and set(tmp_path.iterdir()) == set(paths)
    with pytest.raises(ValueError, match="has a proof"):
        star.solve("psne").prove(tmp_path)


def test_models_go_out_and_solutions_come_back(star: Game, tmp_path: Path) -> None:
    assert "Maximize" in star.export("usw", tmp_path / "a.lp") == (tmp_path / "a.lp").read_text()
    assert "p cnf" in star.export("esw", format="cnf", at_least=0.5)
    assert star.check(solver_output="s SATISFIABLE\nv 1 -2 -3 -4 0\n").investors == {"hub"}
    default_model = star.export("usw", format="mps")
    assert default_model.startswith("* NEGATED")
    assert default_model == star.export("usw", format="mps", mps_sense="negate")
    with pytest.raises(ValueError, match="for MPS alone"):
        star.export("usw", format="lp", mps_sense="negate")


def test_reductions() -> None:
    reduction = bnpg.generate.reduce_regular(bnpg.Network.from_networkx(nx.barbell_graph(4, 1)))
    assert reduction.game.count(nontrivial=True).count == 3
    triangle = bnpg.generate.reduce_clique(bnpg.generate.network("clique", 3), 3)
    assert triangle.target == f"usw >= {triangle.game.solve('usw').value}"
    path = bnpg.generate.network("path", 3)
    assert bnpg.generate.reduce_domination(path, [1], 1).game.solve("esw").value == 1


def test_results_go_to_a_frame_and_back_onto_the_graph(star: Game) -> None:
    answer, graph = star.solve("usw"), star.network.to_networkx()
    assert answer.to_frame().loc["hub"].to_dict() == {"invests": True, "payoff": 0.5, "gain": 0}
    assert answer.to_frame(exact=True)["payoff"].sum() == Fraction(7, 2)
    answer.annotate(graph)
    assert graph.nodes["a"] == {"invests": False, "payoff": 1, "gain": 0}
    star.count(marginals=True).annotate(graph, prefix="all_")
    assert graph.nodes["a"]["all_share"] == 0.5
    other = igraph.Graph.TupleList([("a", "hub"), ("b", "hub"), ("c", "hub")])
    answer.annotate(other)
    assert other.vs["invests"] == [False, True, False, False]
    with pytest.raises(ValueError, match="no node 'hub'"):
        answer.annotate(nx.Graph())


def collect_results(game: Game) -> list[Any]:
    return [
        *(game, game.network, game.solve("usw"), game.solve("psne", invest=game.players)),
        *(game.count(marginals=True, by_investors=True), game.report(), game.frontier()),
        *(game.check([]), game.compare("psne"), game.classify(), game.explain()),
        bnpg.solve_many({game.players[0]: game}, "usw"),
    ]


def test_all_shows_in_a_notebook_with_ids_as_text_and_pickles() -> None:
    game = Game.from_edges([("<script>", "b")], benefit=[0, 1, 1], cost=Fraction(1, 3))
    for shown in collect_results(game):
        html = shown._repr_html_()
        page = ElementTree.fromstring("<p>" + re.sub("(<img.*?)>", r"\1/>", html) + "</p>")
        assert len(page) > 0 and "<script>" not in html
        for image in page.iter("img"):
            svg = base64.b64decode(image.attrib["src"].partition(",")[2])
            assert ElementTree.fromstring(svg).tag.endswith("svg") and b"<script>" not in svg
        copy = pickle.loads(pickle.dumps(shown))
        assert (repr(copy), copy._repr_html_()) == (repr(shown), html)
    assert pickle.loads(pickle.dumps(game)).write() == game.write()


def test_a_large_game_shows_as_a_table() -> None:
    html = bnpg.generate.game(bnpg.generate.network("path", 1000), "best-shot")._repr_html_()
    assert "<img" not in html and "999" in html


@pytest.mark.parametrize(
    ("problem", "options", "error", "words"),
    [
        ("best", {}, ValueError, "no problem"),
        (None, {}, TypeError, "problem must be a string"),
        ("usw", {"worst": True}, ValueError, 'add `among="psne"`'),
        ("usw", {"among": "all"}, ValueError, "among"),
        ("usw", {"method": "lookahead"}, bnpg.Unsupported, "lookahead"),
        ("usw", {"timelimit": 1}, TypeError, "did you mean time_limit"),
        ("usw", {"time_limit": float("nan")}, ValueError, "time_limit"),
        ("usw", {"time_limit": 10**400}, ValueError, "time_limit"),
        ("usw", {"threads": 10**30}, ValueError, "threads"),
        ("usw", {"memory_limit": 512}, ValueError, "memory_limit, in bytes"),
        ("usw", {"max_investors": -1}, ValueError, "max_investors"),
        ("usw", {"invest": "abc"}, TypeError, "invest must be a list"),
        ("usw", {"invest": ["z"]}, ValueError, "invest: there is no player 'z'"),
        ("usw", {"invest": ["a"], "abstain": ["a"]}, ValueError, 'player "a"'),
        ("usw", {"start": {"a": False}}, TypeError, "start must be a list"),
        ("psne", {"start": []}, ValueError, "not an equilibrium"),
        ("usw", {"progress": True}, TypeError, "progress"),
    ],
)
def test_bad_questions_are_named(
    star: Game, problem: Any, options: Any, error: type[Exception], words: str
) -> None:
    with pytest.raises(error, match=words):
        star.solve(problem, **options)


def test_a_list_of_booleans_is_not_taken_for_the_players_0_and_1() -> None:
    pair = Game.from_edges([(0, 1)], benefit="best-shot", cost=0.5)
    assert pair.check([True, False]).investors == {0}
    with pytest.raises(ValueError, match="could be a profile or players"):
        pair.check(np.array([1, 0]))


@pytest.mark.parametrize("module", [bnpg, bnpg.generate])
def test_the_docstrings_examples(module: Any) -> None:
    assert doctest.testmod(module).failed == 0


def test_a_count_that_is_out_of_reach_is_estimated_and_sampled() -> None:
    graph = nx.grid_2d_graph(7, 7)
    game = Game.from_networkx(graph, benefit="best-shot", cost=0.5)
    exact = game.count(marginals=True)
    off = [
        "clique-dp",
        "treewidth-dp",
        "decision-diagram",
        "sat",
        "lookahead",
        "count-bounds",
        "conditioning",
    ]
    found = pickle.loads(pickle.dumps(game.count(marginals=True, estimate=True, disable=off)))
    assert (found.status, found.marginals) == ("feasible", None)
    assert 10**found.estimate.log10_low < exact.count < 10**found.estimate.log10_high
    assert exact.marginals and exact.estimate is None
    for player, part in exact.marginals.items():
        error = abs(found.estimated_shares[player] - part / exact.count)
        assert error < 4 * found.standard_errors[player]
    assert list(found.to_frame().columns) == ["estimated_share", "standard_error"]
    assert "estimated" in found.draw()
    drawn = list(game.sample(3, approximate=True, disable=off))
    assert len(drawn) == 3 and all(game.check(investors).equilibrium for investors in drawn)


def test_a_picture_takes_a_layout_of_networkx(star: Game) -> None:
    positions = {"hub": (0, 0), "a": (1, 0), "b": (2, 0), "c": (-1, 0)}
    circles = ElementTree.fromstring(star.draw(positions=positions)).findall(".//{*}circle")
    xs = [float(circle.attrib["cx"]) for circle in circles[:4]]
    assert xs[3] < xs[0] < xs[1] < xs[2]
    with pytest.raises(ValueError, match="no entry for 'a'"):
        star.draw(positions={"hub": (0, 0)})


def test_an_estimate_without_an_upper_end_has_an_infinite_one() -> None:
    # Four gates, each of which frees 36 players if its 30 inputs all invest.
    graph = nx.DiGraph()
    invest: dict[str, str] = {}
    for gate in range(4):
        inputs = [f"input {gate}.{index}" for index in range(30)]
        gated = [f"gated {gate}.{index}" for index in range(36)]
        graph.add_edges_from((player, f"gate {gate}") for player in inputs)
        graph.add_edges_from((f"gate {gate}", player) for player in gated)
        invest |= dict.fromkeys(inputs, "levels:0") | dict.fromkeys(gated, "levels:-1,1=0")
        invest[f"gate {gate}"] = "levels:-1,30=1"
    graph.add_edges_from([(player, "observer") for player in invest])
    invest["observer"] = "levels:-1,150=1"
    game = Game.from_networkx(graph, abstain_payoff=0, invest_payoff=invest)
    exact_methods = ["clique-dp", "treewidth-dp", "decision-diagram", "sat", "lookahead"]
    exact_methods += ["count-bounds", "conditioning"]
    count = game.count(estimate=True, disable=exact_methods)
    assert count.estimate and count.estimate.reason and count.estimate.log10 is None
    assert count.estimate.log10_low is not None
    assert 10**count.estimate.log10_low <= (2**30 - 1 + 2**36) ** 4
    assert count.summary()["estimate_log10_high"] == float("inf")
