"""Positive influence domination: every player needs half of its neighbours in the set.

As a game, both actions earn a large prize from half on, and investing costs 1. The records are
CPLEX's optima and best known sets, from the GitHub repository pauvallespi16/MPIDS.
"""

import argparse
import math
from pathlib import Path

import payoffs
from draws import read_network
from lottery import SCRIPT_DIRECTORY
from race import add_output_directory, parse_program
from runs import run_bnpg

PRIZE = 100_000
RECORDS = {
    "football.gml": 63,
    "jazz.net": 79,
    "facebook_combined.txt": 1973,
    "CA-HepPh.txt": 4718,
    "socfb-Mich67.txt": 1329,
    **dict.fromkeys(("soc-dolphins.mtx", "CA-GrQc.txt", "CA-HepTh.txt", "github.csv")),
}


def tabulate_payoffs(_rng: object, degree: int) -> payoffs.ByAction:
    prizes = [float(PRIZE * (2 * count >= degree)) for count in range(degree + 1)]
    return {"abstain": prizes, "invest": [prize - 1 for prize in prizes]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add, target = parser.add_argument, SCRIPT_DIRECTORY.parents[1] / "target"
    add("--bnpg", type=parse_program, default=str(target / "release/bnpg"))
    add("--networks", type=Path, required=True, metavar="DIR")
    add("--limit", type=float, default=10, metavar="SECONDS")
    add_output_directory(parser, target / "domination")
    args = parser.parse_args()
    args.output_directory.mkdir(parents=True, exist_ok=True)
    for name, record in RECORDS.items():
        graph = read_network(args.bnpg, args.networks / name)
        path = args.output_directory / f"{Path(name).stem}-domination.json"
        payoffs.write_game(path, graph, tabulate_payoffs, seed="")
        answer = run_bnpg(args.bnpg, path, "usw", args.limit, None)
        size, bound = (math.ceil(PRIZE * len(graph) - answer[key]) for key in ("value", "bound"))
        cells = (f"{answer['seconds']:5.2f} s", size, f"bound {bound}", f"record {record or '-'}")
        print(f"{name:24}", *cells, answer["status"], sep=" | ", flush=True)


if __name__ == "__main__":
    main()
