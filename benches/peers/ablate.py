"""Switch each technique off in turn, on the games of race.py and lottery.py that use it.

Runs use one thread and are timed in CPU seconds, which needs Unix. A ratio is (without + 0.05 s) /
(with + 0.05 s), so above 1 the technique helps. Where neither run has a proof, their profiles and
bounds are compared. Exits 1 if a switch changes a proved answer.
"""

import argparse
import json
import math
import os
import random
import subprocess
import sys
from collections import Counter
from concurrent.futures import Executor, ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from draws import NETWORKS, draws
from game import BUDGETS
from networks import is_available
from race import TIME_SHIFT, add_output_directory, parse_case_name, parse_program
from runs import PROVED, QUESTIONS, Answer
from suite import GROUPS, write_case

# The timeout without a technique is this factor times the time with it, plus the grace seconds.
TIMEOUT_FACTOR, TIMEOUT_GRACE = 4, 0.5
# Profiles and bounds within this relative difference are equal.
RELATIVE_TOLERANCE = 1e-4


class Case(NamedTuple):
    question: str
    command: list[str]


class Run(NamedTuple):
    case: Case
    answer: Answer
    seconds: float

    def is_proved(self) -> bool:
        return self.answer["status"] in PROVED

    def result(self) -> list[object]:
        return [self.answer.get(field) for field in ("status", "value_exact", "count")]

    def usage(self, techniques: str) -> list[Answer]:
        rows = self.answer.get("stats", [])
        return [row for row in rows if row["technique"] in techniques.split(",")]

    def scores(self) -> dict[str, float]:
        """How good the profile and the bound are; for a count, the logarithms of its bounds."""
        if self.case.question == "count":
            lower, upper = (int(self.answer.get(key) or 0) for key in ("count", "upper"))
            return {"profile": math.log(lower + 1), "bound": -math.log(upper + 1)}
        sign = -1 if self.case.question in ("worst", "regret", "subsidy") else 1
        value, bound = self.answer.get("value"), self.answer.get("bound")
        return {
            "profile": -math.inf if value is None else sign * float(value),
            "bound": -math.inf if bound is None else -sign * float(bound),
        }


def build_case(question: str, path: Path, bnpg: str) -> Case:
    options = [*QUESTIONS[question].arguments.split(), "--threads", "1", "--json", "--stats"]
    if question in BUDGETS:
        players = len(json.loads(path.read_text())["players"])
        options += ["--max-investors", str(players * BUDGETS[question] // 100)]
    return Case(question, [bnpg, *options, str(path)])


def run_timed(case: Case, limit: float, *options: str) -> Run:
    command = [*case.command, "--time-limit", str(limit), *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
        out = child.stdout.read() if child.stdout else b""
        usage = os.wait4(child.pid, 0)[2]
    answer = json.loads(out, parse_float=Fraction) if out else {"status": "crashed"}
    return Run(case, answer, usage.ru_utime + usage.ru_stime)


def sample_cases(techniques: str, runs: dict[str, Run], seconds: float) -> list[str]:
    """Cases that take `seconds` in total, first those in which `techniques` succeeded."""
    cases = [name for name, run in runs.items() if run.usage(techniques)]
    random.Random(techniques).shuffle(cases)
    cases.sort(key=lambda name: not any(row["successes"] for row in runs[name].usage(techniques)))
    # Unproved cases are slow, so they get only a third of the time.
    remaining, chosen = {True: seconds * 2 / 3, False: seconds / 3}, []
    for name in cases:
        if remaining[runs[name].is_proved()] > 0:
            remaining[runs[name].is_proved()] -= runs[name].seconds
            chosen.append(name)
    return chosen


def ablate(techniques: str, runs: dict[str, Run], pool: Executor, args: argparse.Namespace) -> bool:
    """Prints the line of some techniques. Returns whether every proved answer stayed the same."""

    def rerun(name: str) -> tuple[Run, Run]:
        run, limit = runs[name], args.limit
        if run.is_proved():
            # The speed of a machine drifts, so times are compared back to back.
            limit = TIMEOUT_FACTOR * run.seconds + TIMEOUT_GRACE
            run = run_timed(run.case, limit)
        return run, run_timed(run.case, limit, "--disable", techniques)

    names = sample_cases(techniques, runs, args.effort)
    ratios, mismatches, labels = {"-": 1.0}, [], Counter[str]()
    for name, (run, without) in zip(names, pool.map(rerun, names), strict=True):
        case_labels = []
        if run.is_proved() or without.is_proved():
            ratios[name] = (without.seconds + TIME_SHIFT) / (run.seconds + TIME_SHIFT)
            case_labels += ["proof+"] * (not without.is_proved()) + ["proof-"] * (
                not run.is_proved()
            )
            mismatches += [name] * (not case_labels and without.result() != run.result())
        else:
            for key, score in run.scores().items():
                other = without.scores()[key]
                if not math.isclose(score, other, rel_tol=RELATIVE_TOLERANCE):
                    case_labels.append(key + ("+" if score > other else "-"))
        labels.update(case_labels)
        if args.verbose:
            times = f"{run.seconds:.2f} s, without {without.seconds:.2f} s"
            scores = () if name in ratios else (run.scores(), without.scores())
            print(f"  {techniques} {name}: {times}", *case_labels, *scores)
    top = max(ratios, key=ratios.__getitem__)
    print(
        f"{techniques:22} | {len(names):3} cases",
        *(
            f"{key}s +{labels[key + '+']} -{labels[key + '-']}"
            for key in ("proof", "profile", "bound")
        ),
        f"mean ratio {geometric_mean(ratios.values()):5.2f} | most {ratios[top]:5.2f} {top}",
        *(f"WRONG: {name}" for name in mismatches),
        sep=" | ",
        flush=True,
    )
    return not mismatches


def build_cases(args: argparse.Namespace) -> dict[str, Case]:
    cases = {}
    for name in args.case or [
        case for group in args.group or GROUPS for case in GROUPS[group].split()
    ]:
        question, network, _ = name.split(":")
        if is_available(network, args.networks):
            path = write_case(name, args.seed, args.output_directory / "race", args.networks)
            cases[name] = build_case(question, path, args.bnpg)
    for seed in args.lottery:
        for draw in draws(seed, [args.networks / name for name in NETWORKS]):
            path = draw.write(args.bnpg, args.output_directory / "lottery")
            cases[f"{draw.question}:{path.stem}"] = build_case(draw.question, path, args.bnpg)
    return cases


def main() -> int:
    sys.set_int_max_str_digits(0)
    target = Path(__file__).resolve().parents[2] / "target"
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add(
        "--bnpg",
        type=parse_program,
        default=str(target / "release/bnpg"),
        help="the binary to time",
    )
    add("--networks", type=Path, metavar="DIR", help="the real networks that README.md lists")
    add("--group", action="append", choices=list(GROUPS))
    add("--case", action="append", type=parse_case_name, help="any QUESTION:NETWORK:FAMILY")
    add("--lottery", action="append", default=[], type=int, metavar="SEED", help="its games too")
    add("--technique", action="append", help="only this one, or with commas, these together")
    add("--seed", type=int, default=1, help="of the race")
    add("--limit", type=float, default=3, metavar="SECONDS", help="for each run")
    add("--effort", type=float, default=math.inf, metavar="SECONDS", help="for each technique")
    add("--jobs", type=int, default=1, help="runs at once")
    add("--verbose", action="store_true", help="a line for each run")
    add_output_directory(parser, target)
    args = parser.parse_args()
    if args.lottery and not args.networks:
        parser.error("--lottery needs --networks")
    cases = build_cases(args)
    with ThreadPoolExecutor(args.jobs) as pool:
        initial_runs = pool.map(lambda case: run_timed(case, args.limit), cases.values())
        runs = dict(zip(cases, initial_runs, strict=True))
        used = {row["technique"] for run in runs.values() for row in run.answer.get("stats", [])}
        proved = sum(run.is_proved() for run in runs.values())
        print(
            f"{len(runs)} cases, {proved} proved, in which {len(used)} techniques run", flush=True
        )
        are_consistent = [
            ablate(technique, runs, pool, args) for technique in args.technique or sorted(used)
        ]
    return 0 if all(are_consistent) else 1


if __name__ == "__main__":
    sys.exit(main())
