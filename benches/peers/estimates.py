"""Measure what `count --estimate` and `list` promise.

coverage   how often the 95% interval holds a known count, with the exact methods switched off
large      the intervals on the real networks under substitutes, with two seeds
approxmc   the village and the 17 by 17 grid under best-shot, beside ApproxMC
list       the dolphins' equilibria, beside networkx's maximal cliques of the complement
"""

import argparse
import json
import math
import multiprocessing
import random
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

import networkx as nx

from draws import NETWORKS, Draw
from game import Game
from payoffs import BY_ACTION, ORDINARY, write_game
from race import add_output_directory, parse_program

SUBSTITUTES = ("one_cost", "best_k", "saturating", "minority")
COVERED = (*SUBSTITUTES, "quorum", "adoption", "coordination")
EXACT = "clique-dp,treewidth-dp,decision-diagram,sat,lookahead,count-bounds,conditioning"
# OEIS A197048.
GRID_COUNT = 47893140931730354504290356442


def run_count(args: argparse.Namespace, path: Path, *options: object) -> dict[str, Any]:
    command = [args.bnpg, "count", path, "--json", *map(str, options)]
    answer: dict[str, Any] = json.loads(subprocess.run(command, capture_output=True).stdout)
    return answer


def format_estimate(estimate: dict[str, Any]) -> str:
    if estimate["log10"] is None:
        low = estimate["log10_low"]
        return str(estimate["reason"]) if low is None else f"at least {low:.2f}"
    return "{log10:.2f} in {log10_low:.2f} to {log10_high:.2f}".format(**estimate)


def generate_networks(rng: random.Random) -> Iterator[tuple[str, nx.Graph]]:
    """Networks that can be counted exactly: small and dense, or large and narrow."""
    while True:
        seed = rng.randrange(2**32)
        yield "dense", nx.gnp_random_graph(rng.randint(22, 34), rng.uniform(0.25, 0.6), seed)
        yield "sparse", nx.gnm_random_graph(n := rng.randint(40, 70), 3 * n // 2, seed)
        yield "hubs", nx.powerlaw_cluster_graph(rng.randint(35, 60), 2, 0.5, seed)
        yield "villages", nx.relaxed_caveman_graph(rng.randint(6, 10), rng.randint(5, 7), 0.1, seed)
        yield "strip", nx.grid_2d_graph(rng.randint(3, 5), rng.randint(20, 400))
        yield "ring", nx.watts_strogatz_graph(rng.randint(200, 3000), 4, 0.002, seed)


def measure_coverage(args: argparse.Namespace) -> None:
    rng, path = random.Random(args.seed), args.output_directory / "covered.json"
    tallies: dict[str, Counter[str]] = {}
    for kind, graph in generate_networks(rng):
        family = rng.choice(COVERED)
        write_game(path, graph, (ORDINARY | BY_ACTION)[family], str(rng.random()))
        exact = run_count(args, path, "--time-limit", 2)
        if exact["status"] != "optimal" or int(exact["count"]) < 2:
            continue
        options = ("--time-limit", args.limit, "--disable", EXACT, "--seed", args.seed)
        answer = run_count(args, path, "--estimate", *options)
        if answer["status"] == "optimal":
            continue
        log10, estimate = math.log10(int(exact["count"])), answer["estimate"]
        label = "none"
        if estimate["log10"] is not None:
            low, high = estimate["log10_low"] - 1e-9, estimate["log10_high"] + 1e-9
            label = "held" if low <= log10 <= high else "missed"
        print(
            f"{kind} {len(graph)} {family} | {log10:.2f} | {format_estimate(estimate)} | {label}",
            flush=True,
        )
        for group in ("all", kind, family):
            tallies.setdefault(group, Counter())[label] += 1
        if tallies["all"]["held"] + tallies["all"]["missed"] == args.games:
            break
    for group, labels in sorted(tallies.items()):
        print(f"{group}: held {labels['held']}, missed {labels['missed']}, none {labels['none']}")


def measure_large(args: argparse.Namespace) -> None:
    for network in NETWORKS:
        for family in SUBSTITUTES:
            draw = Draw("count", family, args.networks / network, args.seed)
            path, cells = draw.write(args.bnpg, args.output_directory), []
            for seed in (1, 2):
                answer = run_count(
                    args, path, "--estimate", "--seed", seed, "--time-limit", args.limit
                )
                cells.append(answer["estimate"])
                if answer["status"] == "optimal" or answer["estimate"]["log10"] is None:
                    break
            label = "exact" if answer["status"] == "optimal" else "none"
            if len(cells) == 2 and cells[1]["log10"] is not None:
                half_width = max(
                    (cell["log10_high"] - cell["log10_low"]) / cell["log10"] / 2 for cell in cells
                )
                overlap = max(cell["log10_low"] for cell in cells) <= min(
                    cell["log10_high"] for cell in cells
                )
                label = f"±{100 * half_width:.1f}%, {'agree' if overlap else 'DISAGREE'}"
            print(f"{path.stem:34}", *map(format_estimate, cells), label, sep=" | ", flush=True)


def count_with_approxmc(path: Path) -> float:
    """The logarithm of its estimate of the maximal independent sets, with its default settings."""
    import pyapproxmc

    counter = pyapproxmc.Counter()
    for v, neighbours in enumerate(Game.load(path).neighbours):
        counter.add_clause([v + 1, *(u + 1 for u in neighbours)])
        for u in neighbours:
            if u < v:
                counter.add_clause([-u - 1, -v - 1])
    cells, hashes = counter.count()
    return math.log10(cells * 2**hashes)


def compare_approxmc(args: argparse.Namespace) -> None:
    village = Draw("count", "one_cost", args.networks / "adjmat1.csv", 0)
    grid = args.output_directory / "grid17.json"
    write_game(grid, nx.grid_2d_graph(17, 17), ORDINARY["one_cost"], "")
    print(f"the grid's count has the logarithm {math.log10(GRID_COUNT):.2f}")
    for path in (village.write(args.bnpg, args.output_directory), grid):
        ours = run_count(args, path, "--estimate", "--seed", args.seed, "--threads", 1)
        with multiprocessing.Pool(1) as pool:
            started = time.perf_counter()
            try:
                theirs = f"{pool.apply_async(count_with_approxmc, [path]).get(6 * args.limit):.2f}"
            except multiprocessing.TimeoutError:
                theirs = "nothing"
            seconds = time.perf_counter() - started
        print(
            f"{path.stem}: {format_estimate(ours['estimate'])} in {ours['seconds']:.2f} s;", end=" "
        )
        print(f"ApproxMC {theirs} in {seconds:.2f} s")


def compare_listing(args: argparse.Namespace) -> None:
    dolphins = Draw("count", "one_cost", args.networks / "soc-dolphins.mtx", 0)
    path, ours, theirs = dolphins.write(args.bnpg, args.output_directory), [], []
    graph = nx.complement(nx.Graph(dict(enumerate(Game.load(path).neighbours))))
    for _ in range(7):
        with (args.output_directory / "list.txt").open("w") as out:
            started = time.perf_counter()
            subprocess.run([args.bnpg, "list", path], stdout=out, stderr=subprocess.DEVNULL)
            ours.append(time.perf_counter() - started)
        started = time.perf_counter()
        found = sum(1 for _ in nx.find_cliques(graph))
        theirs.append(time.perf_counter() - started)
    lines = len((args.output_directory / "list.txt").read_text().splitlines())
    print(f"bnpg {lines} lines in {median(ours):.3f} s; networkx {found} in {median(theirs):.3f} s")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parts = {
        "coverage": measure_coverage,
        "large": measure_large,
        "approxmc": compare_approxmc,
        "list": compare_listing,
    }
    add, target = parser.add_argument, Path(__file__).resolve().parents[2] / "target"
    add("part", choices=parts)
    add("--bnpg", type=parse_program, default=str(target / "release/bnpg"))
    add("--networks", type=Path, metavar="DIR", help="the real networks that README.md lists")
    add("--seed", type=int, default=1)
    add("--games", type=int, default=200, help="for coverage")
    add("--limit", type=float, default=10, metavar="SECONDS")
    add_output_directory(parser, target / "lottery")
    args = parser.parse_args()
    if args.part != "coverage" and not args.networks:
        parser.error("give --networks DIR")
    args.output_directory.mkdir(parents=True, exist_ok=True)
    parts[args.part](args)


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    main()
