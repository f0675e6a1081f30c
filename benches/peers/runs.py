"""Runs bnpg and the baselines on a question, each in its own process."""

import json
import signal
import subprocess
import sys
import time
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from game import BUDGETS, budget

Answer = dict[str, Any]


class Question(NamedTuple):
    arguments: str
    baselines: str


BEST = "solve --problem usw --among psne"
MAXSAT = "rc2 uwrmaxsat evalmaxsat cashwmaxsat"
QUESTIONS = {
    "psne": Question("solve --problem psne", "kissat cpsat"),
    "usw": Question("solve --problem usw", "highs scip cpsat rc2 evalmaxsat cashwmaxsat toulbar2"),
    "esw": Question("solve --problem esw", "cpsat"),
    "regret": Question("solve --problem regret", "cpsat"),
    "best": Question(BEST, f"cpsat {MAXSAT}"),
    "worst": Question(f"{BEST} --worst", f"cpsat {MAXSAT}"),
    "count": Question("count", "d4 ganak"),
    "subsidy": Question("solve --problem subsidy --among usw", "cpsat"),
    **{name: Question("solve --problem usw", "cpsat") for name in BUDGETS},
}
# The baselines that share a script, which takes their name as its first argument.
SHARED_SCRIPTS = {
    **dict.fromkeys(("kissat", "d4", "ganak", "nuwls", *MAXSAT.split()), "clausal"),
    **dict.fromkeys(("highs", "scip"), "milp"),
}
PROVED = ("found", "none", "optimal")
# The seconds past its limit after which a process is killed. A baseline first builds its model.
BNPG_GRACE, BASELINE_GRACE = 5, 30


def get_charged_seconds(answer: Answer, limit: float) -> float:
    """The seconds of a run. One without a proof counts as the limit."""
    return min(float(answer["seconds"]), limit) if answer["status"] in PROVED else limit


def run_and_parse(command: list[object], timeout: float) -> Answer:
    try:
        process = subprocess.run(list(map(str, command)), capture_output=True, timeout=timeout)
    except subprocess.TimeoutExpired:
        return {"status": "overran"}
    lines = [line for line in process.stdout.splitlines() if line.startswith(b"{")]
    if not lines:
        return {"status": "unknown" if process.returncode == -signal.SIGALRM else "crashed"}
    answer: Answer = json.loads(lines[-1], parse_float=Fraction)
    return answer


def run_baseline(baseline: str, path: Path, question: str, limit: float) -> Answer:
    script = Path(__file__).with_name(f"peer_{SHARED_SCRIPTS.get(baseline, baseline)}.py")
    solver = [baseline] if baseline in SHARED_SCRIPTS else []
    command = [sys.executable, "-B", script, *solver, path, question, limit]
    return run_and_parse(command, limit + BASELINE_GRACE)


def run_baselines(path: Path, question: str, limit: float) -> dict[str, Answer]:
    """Only the fastest counts, so each is stopped once it is clearly slower than another."""
    answers = {}
    for baseline in QUESTIONS[question].baselines.split():
        answers[baseline] = run_baseline(baseline, path, question, limit)
        limit = min(limit, 1.5 * get_charged_seconds(answers[baseline], limit) + 0.1)
    return answers


def run_bnpg(binary: str, path: Path, question: str, limit: float, threads: int | None) -> Answer:
    command = [binary, *QUESTIONS[question].arguments.split(), path, "--time-limit", limit]
    command += ["--json", *(["--threads", threads] if threads else [])]
    if question in BUDGETS:
        command += [
            "--max-investors",
            budget(question, len(json.loads(path.read_text())["players"])),
        ]
    start = time.perf_counter()
    answer = run_and_parse(command, limit + BNPG_GRACE)
    return answer | {"seconds": time.perf_counter() - start}
