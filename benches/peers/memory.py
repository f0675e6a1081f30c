"""Measure the peak memory of bnpg against its --memory-limit, on memory-intensive games.

Exits 1 if a run takes more than 1.2 times the limit. It needs Linux.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from race import add_output_directory

MAX_RATIO = 1.2
NETWORKS = {
    "ba100k": "barabasi-albert 100000 --attach 3",
    "ba20k": "barabasi-albert 20000 --attach 3",
    "dense": "barabasi-albert 5000 --attach 40",
    "tree": "tree 100000",
}
PAYOFFS = {"best-shot": "best-shot", "steps": "steps:0,5,1,7,2,9,3"}
QUESTIONS = {
    "usw": "solve --problem usw",
    "best": "solve --problem usw --among psne",
    "esw": "solve --problem esw",
    "budget": "solve --problem usw --max-investors 100",
    "count": "count --marginals --csv",
    "report": "report",
    "frontier": "frontier --csv",
}


def measure_peak_memory(command: list[str]) -> tuple[float, int]:
    """The peak RSS of `command` in MiB, and its exit code."""
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        _, status, usage = os.wait4(child.pid, 0)
    return usage.ru_maxrss / 1024, os.waitstatus_to_exitcode(status)


def main() -> int:
    target = Path(__file__).resolve().parents[2] / "target"
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--bnpg", default=str(target / "release/bnpg"))
    add("--mebibytes", action="append", type=int, help="the limits; 100 and 400 by default")
    add("--only", default="", metavar="TEXT", help="only the cases whose name contains this")
    add("--limit", type=float, default=4, metavar="SECONDS", help="for each run")
    add_output_directory(parser, target / "memory")
    args = parser.parse_args()
    args.output_directory.mkdir(parents=True, exist_ok=True)
    ratios = {}
    for network, shape in NETWORKS.items():
        path = args.output_directory / f"{network}.json"
        if not path.exists():
            subprocess.run([args.bnpg, "generate", *shape.split(), "-o", path], check=True)
        cases = [
            (q, p, m) for q in QUESTIONS for p in PAYOFFS for m in args.mebibytes or (100, 400)
        ]
        for question, payoffs, mebibytes in cases:
            if args.only in (name := f"{question}:{network}:{payoffs}:{mebibytes}M"):
                options = f"--benefit {PAYOFFS[payoffs]} --cost 0.5 --memory-limit {mebibytes}M"
                line = f"{QUESTIONS[question]} {options} --time-limit {args.limit}"
                used, code = measure_peak_memory([args.bnpg, *line.split(), str(path)])
                ratios[name] = used / mebibytes
                print(f"{name:34} | {used:5.0f} MiB | {ratios[name]:.2f} | exit {code}", flush=True)
    worst = max(ratios, key=ratios.__getitem__)
    print(f"of {len(ratios)} runs, the most is {ratios[worst]:.2f} times the limit, in {worst}")
    return int(ratios[worst] > MAX_RATIO)


if __name__ == "__main__":
    sys.exit(main())
