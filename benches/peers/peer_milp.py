"""Baselines: the MILP solvers HiGHS and SCIP.  usage: peer_milp.py SOLVER GAME usw SECONDS"""

import json
import sys
import tempfile
import time
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path

import highspy

from game import Game, concave_pieces, level_runs

INF = highspy.kHighsInf
Number = Fraction | float
# The seconds of the solver call, and the values of the columns if they are proved optimal.
Result = tuple[float, list[float] | None]


def build_model(game: Game) -> highspy.Highs:
    """The first columns are the actions."""
    highs = highspy.Highs()
    highs.silent()

    def add_column(gain: Number, binary: bool) -> int:
        highs.addCol(float(gain), 0 if binary else -INF, 1 if binary else INF, 0, [], [])
        if binary:
            highs.changeColIntegrality(highs.getNumCol() - 1, highspy.HighsVarType.kInteger)
        return int(highs.getNumCol()) - 1

    def add_row(low: float, high: Number, terms: Mapping[int, Number]) -> None:
        highs.addRow(low, float(high), len(terms), list(terms), list(map(float, terms.values())))

    for cost in game.cost:
        add_column(-cost, binary=True)
    for v, neighbours in enumerate(game.neighbours):
        closed = (v, *neighbours)
        if pieces := concave_pieces(game.g[v]):
            benefit = add_column(1, binary=False)
            for intercept, slope in pieces:
                add_row(-INF, intercept, {benefit: 1} | dict.fromkeys(closed, -slope))
            continue
        runs = {add_column(run[0], binary=True): run for run in level_runs(game.g[v])}
        add_row(1, 1, dict.fromkeys(runs, 1))
        add_row(
            -INF, 0, {y: first for y, (_, first, _) in runs.items()} | dict.fromkeys(closed, -1)
        )
        add_row(0, INF, {y: last for y, (_, _, last) in runs.items()} | dict.fromkeys(closed, -1))

    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    return highs


def run_highs(highs: highspy.Highs, seconds: float) -> Result:
    highs.setOptionValue("time_limit", seconds)
    highs.setOptionValue("mip_rel_gap", 0.0)
    start = time.perf_counter()
    highs.run()
    elapsed = time.perf_counter() - start
    is_optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return elapsed, highs.getSolution().col_value if is_optimal else None


def run_scip(highs: highspy.Highs, seconds: float) -> Result:
    from pyscipopt import Model

    scip = Model()
    scip.hideOutput()
    with tempfile.TemporaryDirectory() as directory:
        highs.writeModel(f"{directory}/model.mps")
        scip.readProblem(f"{directory}/model.mps")
    scip.setParam("limits/time", seconds)
    start = time.perf_counter()
    scip.optimize()
    elapsed = time.perf_counter() - start
    if scip.getStatus() != "optimal":
        return elapsed, None
    values = {variable.name: scip.getVal(variable) for variable in scip.getVars()}
    return elapsed, [values[f"c{column}"] for column in range(highs.getNumCol())]


def solve(solver_name: str, game: Game, seconds: float) -> dict[str, object]:
    elapsed, columns = {"highs": run_highs, "scip": run_scip}[solver_name](
        build_model(game), seconds
    )
    if columns is None:
        return {"status": "unknown", "seconds": round(elapsed, 3)}
    value = game.welfare("usw", {v for v in range(len(game.ids)) if columns[v] > 0.5})
    return {"status": "optimal", "seconds": round(elapsed, 3), "value": float(value)}


if __name__ == "__main__":
    _, solver_name, path, _, seconds = sys.argv
    print(json.dumps(solve(solver_name, Game.load(Path(path)), float(seconds))))
