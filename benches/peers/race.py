"""Compare bnpg with other solvers, check its answers, and print the ratios of their times.

A baseline is timed on its solver call alone, and bnpg as a whole process, reading included. A ratio
is (baseline + 0.05 s) / (bnpg + 0.05 s), so above 1 bnpg is faster. A run without a proof counts as
the limit. Exits 1 if bnpg is wrong.
"""

import argparse
import shutil
import sys
from dataclasses import dataclass, field
from pathlib import Path
from statistics import geometric_mean

from game import Game
from judge import find_error
from networks import GENERATED, PUBLISHED, is_available
from payoffs import FAMILIES
from runs import PROVED, QUESTIONS, Answer, get_charged_seconds, run_baselines, run_bnpg
from suite import GROUPS, write_case

# Added to both times, so that the start of a process does not decide a ratio.
TIME_SHIFT = 0.05


@dataclass
class Tally:
    """The results of one group against one baseline, or against the fastest of several."""

    baseline: str
    limit: float
    ratios: list[float] = field(default_factory=list)
    theirs: int = 0
    ours: int = 0
    only_theirs: int = 0

    def add(self, ours: Answer, baselines: dict[str, Answer]) -> list[str]:
        """Counts a case, and returns its cells."""
        fastest = min(get_charged_seconds(answer, self.limit) for answer in baselines.values())
        self.ratios.append(
            (fastest + TIME_SHIFT) / (get_charged_seconds(ours, self.limit) + TIME_SHIFT)
        )
        self.theirs += fastest < self.limit
        self.ours += ours["status"] in PROVED
        self.only_theirs += fastest < self.limit and ours["status"] not in PROVED
        return [
            f"ratio {self.ratios[-1]:6.2f}",
            *(format_time(*entry) for entry in baselines.items()),
        ]

    def __str__(self) -> str:
        return (
            f"of {len(self.ratios)} cases bnpg proves {self.ours}, {self.baseline} {self.theirs},"
            f" only {self.baseline} {self.only_theirs};"
            f" mean ratio {geometric_mean(self.ratios):.2f}, least {min(self.ratios):.2f}"
        )


def format_time(name: str, answer: Answer) -> str:
    unproved = "crash" if answer["status"] == "crashed" else "-"
    seconds = f"{float(answer['seconds']):.2f}" if answer["status"] in PROVED else unproved
    return f"{name} {seconds:>6}"


def run_group(group: str, cases: list[str], args: argparse.Namespace) -> bool:
    """Prints a line for each case and a summary. Returns whether bnpg was always correct."""
    tallies = [Tally("the peers", args.limit), Tally("the other bnpg", args.limit)]
    is_correct = True
    for case in cases:
        question = case.split(":")[0]
        path = write_case(case, args.seed, args.output_directory, args.networks)
        external = {} if args.no_peers else run_baselines(path, question, args.limit)
        run = (path, question, args.limit, args.threads)
        other = {"other": run_bnpg(args.against, *run)} if args.against else {}
        ours = run_bnpg(args.bnpg, *run)
        cells = [format_time("bnpg", ours)]
        for tally, baselines in zip(tallies, (external, other), strict=True):
            cells += tally.add(ours, baselines) if baselines else []
        if error := find_error(Game.load(path), question, ours, list((external | other).values())):
            cells.append(f"WRONG: {error}")
            is_correct = False
        print(f"{case:28}", *cells, sep=" | ", flush=True)
    for tally in tallies:
        if tally.ratios:
            print(f"{group}: {tally}", flush=True)
    return is_correct


def parse_program(text: str) -> str:
    if shutil.which(text) is None:
        raise argparse.ArgumentTypeError(f"no program is at {text}; run cargo build --release")
    return text


def add_output_directory(parser: argparse.ArgumentParser, default: Path) -> None:
    parser.add_argument(
        "--folder",
        dest="output_directory",
        type=Path,
        default=default,
        help="where the generated inputs are kept",
    )


def parse_case_name(text: str) -> str:
    parts, known = text.split(":"), ([*QUESTIONS], [*GENERATED, *PUBLISHED], [*FAMILIES])
    if len(parts) != len(known):
        raise argparse.ArgumentTypeError(f"write {text} as QUESTION:NETWORK:FAMILY")
    for part, names in zip(parts, known, strict=True):
        if part not in names:
            raise argparse.ArgumentTypeError(f"{part} is none of {', '.join(names)}")
    return text


def build_parser() -> argparse.ArgumentParser:
    target = Path(__file__).resolve().parents[2] / "target"
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add(
        "--bnpg",
        type=parse_program,
        default=str(target / "release/bnpg"),
        help="the binary to time",
    )
    add(
        "--against",
        type=parse_program,
        metavar="BNPG",
        help="a second binary, to race side by side",
    )
    add("--networks", type=Path, metavar="DIR", help="the real networks that README.md lists")
    add("--group", action="append", choices=list(GROUPS))
    add("--only", default="", metavar="TEXT", help="only the cases whose name contains this")
    add("--case", action="append", type=parse_case_name, help="any QUESTION:NETWORK:FAMILY")
    add("--no-peers", action="store_true", help="time and check bnpg without the other solvers")
    add("--seed", type=int, default=1, help="draws the generated networks and all payoffs")
    add("--limit", type=float, default=20, metavar="SECONDS", help="for each run")
    add("--threads", type=int, help="for bnpg; all cores by default")
    add_output_directory(parser, target / "race")
    return parser


def main() -> int:
    sys.set_int_max_str_digits(0)
    parser = build_parser()
    args = parser.parse_args()
    if args.networks and not args.networks.is_dir():
        parser.error(f"--networks: {args.networks} is not a directory")
    named = {group: GROUPS[group].split() for group in args.group or GROUPS}
    are_correct = []
    for group, cases in ({"chosen": args.case} if args.case else named).items():
        cases = [case for case in cases if args.only in case]
        available = [case for case in cases if is_available(case.split(":")[1], args.networks)]
        if missing := [case for case in cases if case not in available]:
            files = sorted({PUBLISHED[case.split(":")[1]].file for case in missing})
            print(
                f"{group}: {len(missing)} of {len(cases)} cases are left out;"
                f" they need --networks with {', '.join(files)}",
                file=sys.stderr,
            )
        if available:
            are_correct.append(run_group(group, available, args))
    if not are_correct:
        parser.error("no case is left to run")
    return 0 if all(are_correct) else 1


if __name__ == "__main__":
    sys.exit(main())
