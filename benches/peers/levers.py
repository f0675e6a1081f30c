"""Times `target`, `sweep` and `dynamics`, against simple scripted baselines.

target    thresholds at half of the neighbours, beside choosing by degree and by greatest spread
sweep     the power grid, beside the same three questions at each of 100 costs
dynamics  the switches in a second
"""

import argparse
import json
import subprocess
import time
from collections.abc import Callable, Iterable
from fractions import Fraction
from pathlib import Path

from lottery import SCRIPT_DIRECTORY
from race import parse_program
from runs import Answer

Player = int | str

HALF = "--abstain-payoff 0.5 --invest-payoff threshold:share=0.5"
SMALL = ("karate.gml", "soc-dolphins.mtx", "lesmis.gml")
GENERATED = ("barabasi-albert 5000 --attach 3", "watts-strogatz 5000 --degree 6")
GRID = 100


def run_json(args: argparse.Namespace, line: str, stdin: str | None = None) -> Answer:
    command = [args.bnpg, *line.split()]
    stdout = subprocess.run(command, input=stdin, capture_output=True, text=True).stdout
    return dict(json.loads(stdout))


class Cascade:
    """Each player follows half of its neighbours."""

    def __init__(self, game: Answer) -> None:
        self.neighbours: dict[Player, list[Player]] = {
            player["id"]: [] for player in game["players"]
        }
        for a, b in game["edges"]:
            self.neighbours[a].append(b)
            self.neighbours[b].append(a)
        self.deficits = {
            v: (len(adjacent) + 1) // 2 for v, adjacent in self.neighbours.items() if adjacent
        }

    def spread(self, seed: Player) -> tuple[set[Player], dict[Player, int]]:
        """The players that `seed` activates, and the remaining deficits of the others."""
        reached, remaining, stack = {seed}, dict[Player, int](), [seed]
        while stack:
            for v in self.neighbours[stack.pop()]:
                if v in self.deficits and v not in reached:
                    remaining[v] = remaining.get(v, self.deficits[v]) - 1
                    if remaining[v] == 0:
                        reached.add(v)
                        stack.append(v)
        return reached, remaining

    def count_seeds(self, score: Callable[["Cascade", Player], int]) -> int:
        """The number of seeds needed, if the next is always the abstainer of maximum `score`."""
        count = 0
        while self.deficits:
            reached, remaining = self.spread(max(self.deficits, key=lambda v: score(self, v)))
            self.deficits = {
                v: deficit for v, deficit in (self.deficits | remaining).items() if v not in reached
            }
            count += 1
        return count


def measure_target(args: argparse.Namespace) -> None:
    real = [
        f"convert {args.networks / name} {HALF}" for name in (*SMALL, "power.gml", "CA-GrQc.txt")
    ]
    for command in real + [f"generate {spec} --seed {args.seed}" for spec in GENERATED]:
        game = run_json(args, command)
        result = run_json(
            args, f"target - {HALF} --time-limit {args.limit} --json", json.dumps(game)
        )
        degree = Cascade(game).count_seeds(lambda cascade, v: len(cascade.neighbours[v]))
        greedy = Cascade(game).count_seeds(lambda cascade, v: len(cascade.spread(v)[0]))
        ours = "{value}, bound {bound}, {status} in {seconds:.2f} s".format(**result)
        print(f"{Path(command.split()[1]).name}: {ours}; by degree {degree}, by spread {greedy}")


def format_proved(statuses: Iterable[str]) -> str:
    status_list = list(statuses)
    return f"{status_list.count('optimal')} of {len(status_list)}"


def measure_sweep(args: argparse.Namespace) -> None:
    questions = {"optimum": "", "best": "--among psne", "worst": "--among psne --worst"}
    for benefit, max_cost in (("best-shot", 5), ("steps:0,6,9,10", 10)):
        game = f"{args.networks / 'power.gml'} --benefit {benefit} --json"
        swept = run_json(
            args, f"sweep {game} --cost 0:{max_cost} --no-count --time-limit {args.limit}"
        )
        breaks = {Fraction(piece["from_exact"]) for piece in swept["pieces"]}
        proved = format_proved(piece["status"] for piece in swept["pieces"])
        print(f"{benefit}: {proved} pieces proved in {swept['seconds']:.1f} s")
        costs = [Fraction(max_cost * step, GRID) for step in range(1, GRID + 1)]
        start, timeout = time.perf_counter(), args.limit / GRID
        answers = [
            run_json(
                args,
                f"solve {game} --cost {cost} --problem usw {options} --time-limit {timeout}",
            )
            for cost in costs
            for options in questions.values()
        ]
        proved, seconds = (
            format_proved(answer["status"] for answer in answers),
            time.perf_counter() - start,
        )
        on_grid = len(breaks.intersection([0, *costs]))
        print(f"  grid: {proved} proved in {seconds:.1f} s; it has {on_grid} of {len(breaks)} cuts")


def measure_dynamics(args: argparse.Namespace) -> None:
    for network in ("power.gml", "deezer-europe.csv"):
        for rule in ("best-shot", "log", "best-shot --noise 0.5"):
            line = f"dynamics {args.networks / network} --benefit {rule} --cost 0.3 --runs 1000000"
            result = run_json(args, f"{line} --seed {args.seed} --time-limit 2 --json")
            rate = result["runs"] * result["mean_switches"] / result["seconds"]
            print(f"{network}, {rule}: {rate:.1e} switches a second")


def main() -> None:
    parts = {"target": measure_target, "sweep": measure_sweep, "dynamics": measure_dynamics}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("part", choices=parts)
    parser.add_argument(
        "--bnpg",
        type=parse_program,
        default=str(SCRIPT_DIRECTORY.parents[1] / "target/release/bnpg"),
    )
    parser.add_argument("--networks", type=Path, metavar="DIR", required=True)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--limit", type=float, default=10, metavar="SECONDS")
    args = parser.parse_args()
    parts[args.part](args)


if __name__ == "__main__":
    main()
