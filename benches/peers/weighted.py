"""The weighted random benchmark: bnpg and CP-SAT get the same time on every game.

The school has its durations, Bitcoin its signed ratings and Congress its probabilities. The other
networks get whole weights from 1 to 10, and for influence a quarter of them negative. The labels
are those of lottery.py. `--check` checks CP-SAT's model against brute force instead.
"""

import argparse
import json
import random
import subprocess
import sys
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from itertools import combinations, product
from pathlib import Path
from statistics import geometric_mean, mean
from typing import Any

import peer_cpsat_weighted
from draws import NETWORKS
from judge import TOLERANCE, find_error, relative_gap
from lottery import FLAW_LABELS, SCRIPT_DIRECTORY, find_flaws, format_value
from race import add_output_directory, parse_program
from runs import PROVED, Answer, get_charged_seconds, run_baseline, run_bnpg
from weighted_game import WeightedGame

QUESTIONS = ("psne", "usw", "esw", "best", "worst", "budget10", "subsidy")
# As in race.py, this is added to both times of a ratio.
TIME_SHIFT = 0.05

Player = dict[str, Any]
Edge = tuple[Any, Any, Any]


def random_share(rng: random.Random, low: float, high: float, amount: float) -> float:
    """A random share of `amount`, to three digits."""
    return float(f"{rng.uniform(low, high) * amount:.3g}")


def protection(rng: random.Random, weights: list[float]) -> Player:
    """Substitutes: a player is safe by its own investment, or by enough of its contacts'."""
    threshold = round(random_share(rng, 0.05, 0.5, sum(weights))) or 1
    return {
        "g": f"threshold:k={threshold}",
        "own_weight": threshold,
        "cost": random_share(rng, 0.1, 0.9, 1),
    }


def levels(rng: random.Random, weights: list[float]) -> Player:
    """The good comes in two sizes, and a player weighs as much as its heaviest contact."""
    own = int(max(weights, default=1))
    low = round(random_share(rng, 0.05, 0.3, sum(weights) + own)) or 1
    return {
        "g": f"levels:0,{low}=1,{2 * low}=1.5",
        "own_weight": own,
        "cost": random_share(rng, 0.1, 0.9, 1),
    }


def risk(rng: random.Random, weights: list[float]) -> Player:
    """The vaccinated pay a cost. The others risk infection by their time with those who are not."""
    chance = min(random_share(rng, 0.5, 3, 1 / (sum(weights) or 1)), 0.9)
    return {"abstain": f"risk:p={chance}", "invest": f"steps:{-random_share(rng, 0.1, 0.6, 1)}"}


def influence(rng: random.Random, weights: list[float]) -> Player:
    """A linear influence game (Irfan and Ortiz): adopting pays above an influence threshold."""
    threshold = random_share(rng, -0.1, 0.6, sum(map(abs, weights)) or 1)
    return {"abstain": "steps:0", "invest": f"linear:intercept={-threshold}"}


def majority(rng: random.Random, _: list[float]) -> Player:
    """Complements: adopting pays once a share of the weight has adopted."""
    abstain, share = random_share(rng, 0.1, 0.9, 1), random_share(rng, 0.3, 0.7, 1)
    return {"abstain": f"steps:{abstain}", "invest": f"threshold:share={share}"}


FAMILIES: dict[str, Callable[[random.Random, list[float]], Player]] = {
    family.__name__: family for family in (protection, levels, risk, influence, majority)
}
# The networks with weights of their own: how each is read, and its families.
WEIGHTED = {
    "sp_data_school_day_1_g.gexf": ("--weight duration", ("protection", "levels", "risk")),
    "soc-sign-bitcoinotc.csv": ("--directed --columns 1,2 --weight 3", ("influence", "majority")),
    "congress.edgelist": ("--directed", ("influence", "majority")),
}


def write_game(path: Path, ids: list[Any], edges: list[Edge], directed: bool, family: str) -> None:
    neighbours: dict[Any, list[float]] = {player: [] for player in ids}
    for a, b, weight in edges:
        for end in (b,) if directed else (a, b):
            neighbours[end].append(float(weight))
    rng = random.Random(path.stem)
    players = [{"id": player, **FAMILIES[family](rng, neighbours[player])} for player in ids]
    game = {"version": 3, "directed": directed, "players": players, "edges": edges}
    path.write_text(json.dumps(game))


def draw_weights(pairs: list[Any], family: str, rng: random.Random) -> list[Edge]:
    signs = (-1, 1, 1, 1) if family == "influence" else (1,)
    return [(a, b, rng.choice(signs) * rng.randint(1, 10)) for a, b in pairs]


def ensure_game_file(network: str, family: str, args: argparse.Namespace) -> Path:
    path: Path = (
        args.output_directory / f"{network.split('.')[0]}-weighted-{family}-{args.seed}.json"
    )
    if not path.exists():
        reading = f"--weighted {WEIGHTED[network][0]}" if network in WEIGHTED else "--undirected"
        command = [args.bnpg, "convert", args.networks / network, *reading.split()]
        command += ["--benefit", "linear", "--cost", "1"]
        converted = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        edges = (
            converted["edges"]
            if network in WEIGHTED
            else draw_weights(converted["edges"], family, random.Random(path.name))
        )
        write_game(
            path,
            [player["id"] for player in converted["players"]],
            edges,
            converted.get("directed", False),
            family,
        )
    return path


def draws(seed: int) -> list[tuple[str, str, str]]:
    """Each question on each weighted network, and with each family on one of the others."""
    rng = random.Random(seed)
    own = [
        (network, rng.choice(WEIGHTED[network][1]), question)
        for network, question in product(WEIGHTED, QUESTIONS)
    ]
    return own + [(rng.choice(NETWORKS), *pair) for pair in product(FAMILIES, QUESTIONS)]


def is_refuted(proof: Answer, ours: Answer, question: str) -> bool:
    """Whether our profile, which is checked, refutes the baseline's claim."""
    if ours.get("investors") is None or proof["status"] == "found":
        return False
    sign = -1 if question in ("worst", "subsidy") else 1
    return proof["status"] == "none" or bool(sign * (ours["value"] - proof["value"]) > TOLERANCE)


def run_case(path: Path, question: str, args: argparse.Namespace) -> tuple[list[str], float, float]:
    """Prints a line, and returns its labels, its ratio and its gap."""
    ours = run_bnpg(args.bnpg, path, question, args.limit, None)
    baseline = run_baseline("cpsat_weighted", path, question, args.limit)
    if baseline["status"] in PROVED and is_refuted(baseline, ours, question):
        baseline["status"] = "wrong"
    labels = ["proved"] if ours["status"] in PROVED else find_flaws(question, ours, [baseline])
    labels += ["late"] * (ours["seconds"] > 1.05 * args.limit + 0.2)
    cells = [f"{f'{question}:{path.stem}':56}", f"{ours['seconds']:5.2f} s", format_value(ours)]
    cells += [f"bound {format_value(ours, 'bound')}"] * (ours["status"] not in PROVED)
    seconds = get_charged_seconds(baseline, args.limit)
    cells += [f"CP-SAT {baseline['status']} {seconds:.2f} s {format_value(baseline)}"]
    if error := find_error(WeightedGame.load(path), question, ours, [baseline]):
        labels.append("WRONG")
        cells.append(error)
    print(*cells, " ".join(labels) or "open", sep=" | ", flush=True)
    ratio = (seconds + TIME_SHIFT) / (get_charged_seconds(ours, args.limit) + TIME_SHIFT)
    gap = 0.0 if ours["status"] in PROVED else relative_gap(ours)
    return labels + ["peer"] * (baseline["status"] in PROVED), ratio, gap


def solve_by_brute_force(game: WeightedGame, question: str) -> Fraction | None:
    players = range(len(game.ids))
    max_investors = game.budget(question) if question == "budget10" else len(players)
    profiles = [
        set(subset)
        for size in range((max_investors or 0) + 1)
        for subset in combinations(players, size)
    ]
    if question in ("psne", "best", "worst"):
        profiles = [profile for profile in profiles if game.is_psne(profile)]
    if question == "subsidy":
        optimum = max(game.welfare("usw", profile) for profile in profiles)
        profiles = [profile for profile in profiles if game.welfare("usw", profile) == optimum]
    values = [
        Fraction() if question == "psne" else game.value(question, profile) for profile in profiles
    ]
    return (min if question in ("worst", "subsidy") else max)(values, default=None)


def check_model(args: argparse.Namespace) -> int:
    """The number of wrong answers of CP-SAT's model, on small random games."""
    rng, error_count, cases = (
        random.Random(args.seed),
        0,
        list(product(FAMILIES, QUESTIONS, (False, True))),
    )
    for number, (family, question, directed) in enumerate(cases):
        pairs = [rng.sample(pair, 2) for pair in combinations(range(10), 2) if rng.random() < 0.4]
        path = args.output_directory / f"check-{args.seed}-{number}.json"
        write_game(path, list(range(10)), draw_weights(pairs, family, rng), directed, family)
        game = WeightedGame.load(path)
        expected, actual = (
            solve_by_brute_force(game, question),
            peer_cpsat_weighted.solve(game, question, 60),
        )
        value = None if actual["status"] == "none" else actual.get("value", 0)
        if actual["status"] not in PROVED or value != (expected and float(expected)):
            print(f"{question}:{family} on {path}: {actual}, not {expected}")
            error_count += 1
    print(f"CP-SAT's model differs from brute force on {error_count} of {len(cases)} games")
    return error_count


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add, target = parser.add_argument, SCRIPT_DIRECTORY.parents[1] / "target"
    add("--bnpg", type=parse_program, default=str(target / "release/bnpg"))
    add("--networks", type=Path, metavar="DIR", help="the real networks that README.md lists")
    add("--seed", type=int, default=1)
    add("--limit", type=float, default=10, metavar="SECONDS")
    add("--only", default="", metavar="TEXT", help="the games with this in QUESTION:NETWORK:FAMILY")
    add("--check", action="store_true")
    add_output_directory(parser, target / "lottery")
    args = parser.parse_args()
    args.output_directory.mkdir(parents=True, exist_ok=True)
    if args.check:
        return check_model(args) > 0
    if not args.networks:
        parser.error("give --networks DIR")
    drawn = [draw for draw in draws(args.seed) if args.only in "{2}:{0}:{1}".format(*draw)]
    results = [
        run_case(ensure_game_file(network, family, args), question, args)
        for network, family, question in drawn
    ]
    labels = Counter(label for case_labels, *_ in results for label in case_labels)
    counts = ", ".join(
        f"{label} {labels[label]}" for label in ("proved", *FLAW_LABELS) if label != "vague"
    )
    ratio = geometric_mean(ratio for _, ratio, _ in results)
    gaps = [result[2] for result, draw in zip(results, drawn, strict=True) if draw[2] != "subsidy"]
    counts += f", mean gap {100 * mean(gaps or [0.0]):.2f}%"
    print(f"of {len(results)}: {counts}; CP-SAT proved {labels['peer']}; ratio {ratio:.2f}")
    return labels["WRONG"] > 0


if __name__ == "__main__":
    sys.exit(main())
