"""Baselines that take clauses.  usage: peer_clausal.py SOLVER GAME QUESTION SECONDS

None of them has a time limit of its own, so an alarm ends the process.
"""

import ctypes
import json
import math
import os
import signal
import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import chain, repeat
from pathlib import Path

from pysat.formula import WCNF

from clauses import Clauses
from game import Game

Answer = dict[str, object]
Call = Callable[[], Answer]
# The exact MaxSAT solvers of the package hermax, with their classes.
HERMAX = {
    "uwrmaxsat": "UWrMaxSATCompetition",
    "evalmaxsat": "EvalMaxSAT",
    "cashwmaxsat": "CASHWMaxSAT",
}


def kissat(model: Clauses) -> Call:
    from pysat.solvers import Solver

    solver = Solver(name="kissat404", bootstrap_with=model.hard)
    return lambda: {"status": "found" if solver.solve() else "none"}


def ganak(model: Clauses) -> Call:
    from pyganak import Counter

    counter = Counter()
    counter.new_vars(model.variables)
    counter.add_clauses(model.hard)
    return lambda: {"status": "optimal", "count": str(counter.count())}


def d4(model: Clauses) -> Call:
    from py_d4 import Solver

    solver = Solver(model.hard, model.variables)
    return lambda: {"status": "optimal", "count": str(solver.count().getResult())}


def to_wcnf(model: Clauses) -> WCNF:
    formula, unit = WCNF(), math.gcd(*(weight for _, weight in model.soft))
    formula.extend(model.hard)
    for clause, weight in model.soft:
        formula.append(clause, weight=weight // unit)
    return formula


def to_investors(model: Clauses, literals: list[int]) -> set[int]:
    return {v - 1 for v in literals if 0 < v <= len(model.game.ids)}


def to_answer(model: Clauses, literals: list[int] | None) -> Answer:
    if literals is None:
        return {"status": "none"}
    return {"status": "optimal", "investors": to_investors(model, literals)}


def rc2(model: Clauses) -> Call:
    from pysat.examples.rc2 import RC2, RC2Stratified

    formula = to_wcnf(model)
    kind = RC2Stratified if len(set(formula.wght)) > 1 else RC2
    solver = kind(formula, solver="cd19", adapt=True, exhaust=True, minz=True)
    return lambda: to_answer(model, solver.compute())


def prepare_hermax(class_name: str, model: Clauses) -> Call:
    from hermax import non_incremental

    solver = getattr(non_incremental, class_name)(to_wcnf(model))
    return lambda: to_answer(model, solver.get_model() if solver.solve() else None)


def prepare_nuwls(question: str, model: Clauses) -> Call:
    """NuWLS-c is an anytime solver, but its binding has no time limit and blocks Python.
    So a C signal handler prints its best solution at the alarm, and ends the process."""
    from hermax.core.nuwls_c_ibr import NuWLSCIBR

    solver, formula = NuWLSCIBR(), to_wcnf(model)
    for _ in range(model.variables):
        solver.newVar()
    for clause, weight in chain(
        zip(formula.hard, repeat(None)), zip(formula.soft, formula.wght, strict=True)
    ):
        solver.addClause(clause, weight)

    def print_best(_signal_number: int) -> None:
        try:
            investors = to_investors(model, solver.getModel())
            value = float(model.game.value(question, investors))
            print("\n" + json.dumps({"status": "feasible", "value": value}), flush=True)
        except RuntimeError:
            print("\n" + json.dumps({"status": "unknown"}), flush=True)
        finally:
            os._exit(0)

    handler = ctypes.CFUNCTYPE(None, ctypes.c_int)(print_best)

    def call() -> Answer:
        ctypes.CDLL(None).signal(signal.SIGALRM, handler)
        if not solver.solve():
            return {"status": "unknown"}
        return to_answer(model, solver.getModel()) | {"status": "feasible"}

    return call


def solve(solver_name: str, game: Game, question: str, seconds: float) -> Answer:
    model = Clauses(game)
    if question != "usw":
        model.add_stability()
    if question in ("usw", "best", "worst"):
        model.add_welfare(game.scale(), -1 if question == "worst" else 1)
    solvers: dict[str, Callable[[Clauses], Call]] = {
        **{f.__name__: f for f in (kissat, ganak, d4, rc2)},
        **{name: partial(prepare_hermax, class_name) for name, class_name in HERMAX.items()},
        "nuwls": partial(prepare_nuwls, question),
    }
    call = solvers[solver_name](model)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    start = time.perf_counter()
    answer = call() | {"seconds": round(time.perf_counter() - start, 3)}
    signal.setitimer(signal.ITIMER_REAL, 0)
    if isinstance(investors := answer.pop("investors", None), set):
        answer["value"] = float(game.value(question, investors))
    return answer


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    _, solver_name, path, question, seconds = sys.argv
    # A solver may have left a line of its own unfinished.
    print("\n" + json.dumps(solve(solver_name, Game.load(Path(path)), question, float(seconds))))
