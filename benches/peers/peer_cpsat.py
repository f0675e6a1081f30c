"""Baseline: OR-Tools CP-SAT.  usage: peer_cpsat.py GAME QUESTION SECONDS"""

import json
import math
import sys
from itertools import pairwise
from pathlib import Path

from ortools.sat.python import cp_model as cp

from game import BUDGETS, Game, concave_pieces, level_runs
from weighted_game import WeightedGame


def add_stability(model: cp.CpModel, game: Game, x: list[cp.IntVar]) -> None:
    for v, neighbours in enumerate(game.neighbours):
        others = cp.LinearExpr.sum([x[u] for u in neighbours])
        for invests, literal in ((0, ~x[v]), (1, x[v])):
            counts = [k for k in range(len(neighbours) + 1) if game.is_best_response(v, invests, k)]
            if not counts:
                model.add_bool_or([~literal])
            elif len(counts) <= len(neighbours):
                domain = cp.Domain.from_values(counts)
                model.add_linear_expression_in_domain(others, domain).only_enforce_if(literal)


def add_benefit(model: cp.CpModel, g: list[int], count: cp.LinearExpr) -> cp.LinearExpr:
    """g(count): bounded by lines if concave, else one indicator for each run of equal values."""
    if pieces := concave_pieces(g):
        unit = math.gcd(*g) or 1
        benefit = model.new_int_var(min(g) // unit, max(g) // unit, "")
        for intercept, slope in pieces:
            model.add(benefit <= intercept // unit + slope // unit * count)
        return unit * benefit
    values, firsts, lasts = zip(*level_runs(g), strict=True)
    y = [model.new_bool_var("") for _ in values]
    model.add_exactly_one(y)
    if firsts == lasts:
        model.add(count == cp.LinearExpr.weighted_sum(y, firsts))
    else:
        model.add(count >= cp.LinearExpr.weighted_sum(y, firsts))
        model.add(count <= cp.LinearExpr.weighted_sum(y, lasts))
    return cp.LinearExpr.weighted_sum(y, values)


def add_payoffs(
    model: cp.CpModel, game: Game, x: list[cp.IntVar], sign: int
) -> list[cp.LinearExpr]:
    """Each player's payoff times `sign`, in whole numbers, for a model that maximises them."""
    scale, terms = sign * game.scale(), []
    for v, neighbours in enumerate(game.neighbours):
        if game.by_action:
            rows = [[int(n * scale) for n in row] for row in game.rows(v)]
            payoff = model.new_int_var(min(map(min, rows)), max(map(max, rows)), "")
            others = cp.LinearExpr.sum([x[u] for u in neighbours])
            for row, literal in zip(rows, (~x[v], x[v]), strict=True):
                model.add(payoff <= add_benefit(model, row, others)).only_enforce_if(literal)
            terms.append(1 * payoff)
            continue
        g = [int(n * scale) for n in game.g[v][: len(neighbours) + 2]]
        benefit = add_benefit(model, g, cp.LinearExpr.sum([x[u] for u in (v, *neighbours)]))
        terms.append(benefit - int(game.cost[v] * scale) * x[v])
    return terms


def add_min_payoff(model: cp.CpModel, game: Game, x: list[cp.IntVar]) -> None:
    scale, tables = game.scale(), [[*a, *b] for a, b in map(game.rows, range(len(x)))]
    lowest, highest = min(map(min, tables)), min(map(max, tables))
    min_payoff = model.new_int_var(int(lowest * scale), int(highest * scale), "")
    for payoff in add_payoffs(model, game, x, 1):
        model.add(min_payoff <= payoff)
    model.maximize(min_payoff)


def add_regret(model: cp.CpModel, game: Game, x: list[cp.IntVar]) -> None:
    scale = game.scale()
    gains = [
        [
            int((game.payoff(v, 1, k) - game.payoff(v, 0, k)) * scale)
            for k in range(len(neighbours) + 1)
        ]
        for v, neighbours in enumerate(game.neighbours)
    ]
    regret = model.new_int_var(0, max(abs(gain) for row in gains for gain in row), "")
    for v, neighbours in enumerate(game.neighbours):
        others = model.new_int_var(0, len(neighbours), "")
        gain = model.new_int_var_from_domain(cp.Domain.from_values(gains[v]), "")
        model.add(others == cp.LinearExpr.sum([x[u] for u in neighbours]))
        model.add_element(others, gains[v], gain)
        model.add(regret >= gain).only_enforce_if(~x[v])
        model.add(regret >= -gain).only_enforce_if(x[v])
    model.minimize(regret)


def add_payments(model: cp.CpModel, game: Game, x: list[cp.IntVar]) -> list[cp.LinearExpr]:
    """The subsidy in whole numbers: each step of a player's gain is paid unless it stays below."""
    scale, terms = game.scale(), []
    for v, neighbours in enumerate(game.neighbours):
        others = cp.LinearExpr.sum([x[u] for u in neighbours])
        for invests, literal in ((0, ~x[v]), (1, x[v])):
            gains = [int(game.gain(v, invests, k) * scale) for k in range(len(neighbours) + 1)]
            for below, level in pairwise(sorted({0, *gains})):
                is_paid = model.new_bool_var("")
                if counts := [k for k, gain in enumerate(gains) if gain < level]:
                    domain = cp.Domain.from_values(counts)
                    stays_below = model.add_linear_expression_in_domain(others, domain)
                    stays_below.only_enforce_if([literal, ~is_paid])
                else:
                    model.add_implication(literal, is_paid)
                terms.append((level - below) * is_paid)
    return terms


def search(
    model: cp.CpModel, game: Game, x: list[cp.IntVar], question: str, seconds: float
) -> tuple[cp.CpSolver, dict[str, object]]:
    solver = cp.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = 8  # fewer would leave out its LP and core workers
    if isinstance(game, WeightedGame):
        # With this rule of its presolve, version 9.15 denies equilibria that exist.
        solver.parameters.presolve_inclusion_work_limit = 0
    status = solver.solve(model)
    statuses = {cp.OPTIMAL: "found" if question == "psne" else "optimal", cp.INFEASIBLE: "none"}
    answer = {"status": statuses.get(status, "unknown"), "seconds": round(solver.wall_time, 3)}
    if question != "psne" and status in (cp.OPTIMAL, cp.FEASIBLE):
        investors = {v for v, variable in enumerate(x) if solver.value(variable)}
        answer["value"] = float(game.value(question, investors))
    return solver, answer


def solve_subsidy(game: Game, seconds: float) -> dict[str, object]:
    """The greatest sum of payoffs, and then the least subsidy among the profiles that reach it."""
    model = cp.CpModel()
    x = [model.new_bool_var("") for _ in game.ids]
    welfare = cp.LinearExpr.sum(add_payoffs(model, game, x, 1))
    model.maximize(welfare)
    first, optimum = search(model, game, x, "usw", seconds)
    usw = optimum.pop("value", None)
    if optimum["status"] != "optimal":
        return optimum | {"usw": usw}
    model.add(welfare >= first.value(welfare))
    for variable in x:
        model.add_hint(variable, first.value(variable))
    model.minimize(cp.LinearExpr.sum(add_payments(model, game, x)))
    second, answer = search(model, game, x, "subsidy", max(seconds - first.wall_time, 0))
    return answer | {"usw": usw, "seconds": round(first.wall_time + second.wall_time, 3)}


def solve(game: Game, question: str, seconds: float) -> dict[str, object]:
    if question == "subsidy":
        return solve_subsidy(game, seconds)
    model = cp.CpModel()
    x = [model.new_bool_var("") for _ in game.ids]
    if question in ("psne", "best", "worst"):
        add_stability(model, game, x)
    if (budget := game.budget(question)) is not None:
        model.add(cp.LinearExpr.sum(x) <= budget)
    if question in ("usw", "best", "worst", *BUDGETS):
        model.maximize(
            cp.LinearExpr.sum(add_payoffs(model, game, x, -1 if question == "worst" else 1))
        )
    elif question == "esw":
        add_min_payoff(model, game, x)
    elif question == "regret":
        add_regret(model, game, x)
    return search(model, game, x, question, seconds)[1]


if __name__ == "__main__":
    print(json.dumps(solve(Game.load(Path(sys.argv[1])), sys.argv[2], float(sys.argv[3]))))
