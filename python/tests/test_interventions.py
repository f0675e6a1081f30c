"""Forced players, coverage, targets, sweeps of the cost and dynamics."""

import math
import pickle
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest

from bnpg import Game, Line, solve_in_cases, solve_many


def star() -> Game:
    return Game.from_networkx(nx.star_graph(["hub", "a", "b", "c"]), benefit="best-shot", cost=0.5)


def test_a_forced_player_need_not_best_respond() -> None:
    game, both = star(), ["hub", "a"]
    assert game.solve("psne", invest=both).status == "none"
    answer = game.solve("psne", force_invest=both)
    assert answer.investors == {"hub", "a"}
    assert answer.check().equilibrium
    assert "nobody would switch" in answer.check().draw()
    assert game.check([], force_invest=both).usw == 3
    assert game.count(force_abstain=["a"]).count == 2
    assert solve_many([game], "usw", force_invest=both)[0].value == 3
    assert solve_in_cases(game, "regret", cases=4, force_invest=both).value == 0
    with pytest.raises(ValueError, match="forced to abstain"):
        game.check(["a"], force_abstain=["a"])


def test_a_report_has_the_most_and_the_fewest_investors() -> None:
    report = star().report()
    assert (report.most_investors.value, report.summary()["fewest_investors"]) == (3, 1)
    assert star().solve("investors", among="psne", worst=True).investors == {"hub"}


def test_a_target_names_whom_to_force() -> None:
    target = Game(star().network, abstain_payoff=0.5, invest_payoff="threshold:share=0.5").target()
    assert (target.status, target.forced, target.bound) == ("optimal", {"hub"}, 1)
    assert pickle.loads(pickle.dumps(target)).investors == {"hub", "a", "b", "c"}
    assert star().target(3).value == 1


@pytest.mark.parametrize("reach", [None, 3])
def test_a_target_rejects_max_investors_below_the_reach(reach: int | None) -> None:
    with pytest.raises(ValueError, match="max_forced"):
        star().target(reach, max_investors=2)


def test_an_infinite_price_is_inf_in_every_result(tmp_path: Path) -> None:
    game = Game.from_edges([("a", "b")], benefit="threshold:k=2", cost=0.5)
    report = game.report()
    price = report.usw.price_of_anarchy
    assert (price.status, price.value) == ("infinite", math.inf)
    assert report.to_frame().loc["usw_price_of_anarchy", "value"] == math.inf
    for _ in ("computed", "restored"):
        reports = solve_many([game, star()], "report", checkpoint=tmp_path / "reports.jsonl")
        assert reports.to_frame()["usw_price_of_anarchy"].tolist() == [math.inf, 1.4]
    sweep = game.sweep(0.5, 2)
    assert sweep.pieces[1].price_of_anarchy == (math.inf, math.inf)
    assert sweep.pieces[-1].price_of_anarchy == (None, None)
    assert sweep.to_frame()["price_of_anarchy_low"].max() == math.inf


def test_a_report_lists_the_parts_that_failed() -> None:
    assert star().report().errors == {}
    report = star().report(method="lookahead")
    assert (report.status, report.equilibria.count) == ("feasible", 2)
    assert "lookahead" in report.errors["usw_optimum"]


def test_a_sweep_has_exact_breakpoints() -> None:
    sweep = star().sweep(0.5, 5)
    assert [piece.low for piece in sweep.pieces if piece.low == piece.high] == [0.5, 1, 4, 5]
    assert [piece.equilibria for piece in sweep.pieces] == [2, 2, 9, 1, 1, 1, 1]
    assert sweep.pieces[1].worst_equilibrium == Line("optimal", 3, Fraction(4), None)
    assert sweep.to_frame()["optimum_investing"].tolist()[3::2] == [1, 0]
    assert "price of anarchy" in sweep.draw()
    stopped = star().sweep(0.5, 5, time_limit=0)
    assert (stopped.status, stopped.pieces[1].equilibria) == ("unknown", None)


def test_dynamics_are_seeded_and_reach_the_hub_once_in_four() -> None:
    runs = star().dynamics(4000, seed=1)
    assert (runs.runs, runs.converged) == (4000, 4000)
    assert abs(runs.shares["hub"] - 0.25) < 4 * runs.standard_errors["hub"] < 0.03
    assert runs.shares == star().dynamics(4000, seed=1).shares != star().dynamics(4000).shares
    assert runs.to_frame().loc["hub", "share"] == runs.shares["hub"]
    assert "4000 runs" in runs.draw()
    assert star().dynamics(5, start=["hub"]).usw == (3.5, 0)
    with pytest.raises(ValueError, match="noise"):
        star().dynamics(noise=0)
