"""The random benchmark's games: each question with each family, on a random real network."""

import json
import random
import subprocess
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import NamedTuple

import networkx as nx

from payoffs import BY_ACTION, ORDINARY, write_game

QUESTIONS = ("psne", "usw", "esw", "best", "worst", "budget2", "budget10", "subsidy", "count")
NETWORKS = (
    *("soc-dolphins.mtx", "football.gml", "adjmat1.csv", "jazz.net", "polblogs.graph"),
    *("user_friends.dat", "facebook_combined.txt", "CA-GrQc.txt", "wiki-Vote.txt"),
    *("PGPgiantcompo.graph", "deezer-europe.csv", "github.csv"),
)


def read_network(bnpg: str, path: Path) -> nx.Graph:
    """The undirected network that `bnpg` reads from `path`."""
    command = [bnpg, "convert", str(path), "--undirected", "--benefit", "best-shot", "--cost", "1"]
    converted = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    graph = nx.empty_graph(str(player["id"]) for player in converted["players"])
    graph.add_edges_from((str(a), str(b)) for a, b in converted["edges"])
    return graph


class Draw(NamedTuple):
    question: str
    family: str
    network: Path
    seed: int

    def write(self, bnpg: str, directory: Path) -> Path:
        """The game file in `directory`, which is written unless it is there already."""
        path = directory / f"{self.network.name.split('.')[0]}-{self.family}-{self.seed}.json"
        if not path.exists():
            graph = read_network(bnpg, self.network)
            directory.mkdir(parents=True, exist_ok=True)
            partial_path = path.with_suffix(".part")
            write_game(partial_path, graph, (ORDINARY | BY_ACTION)[self.family], path.stem)
            partial_path.replace(path)
        return path


def draws(
    seed: int,
    networks: Sequence[Path],
    questions: Sequence[str] | None = None,
    families: Sequence[str] | None = None,
    games: int | None = None,
) -> list[Draw]:
    """Draw `games` games; by default, each question once with each family."""
    rng, drawn = random.Random(seed), []
    for kind in [families] if families else [list(ORDINARY), list(BY_ACTION)]:
        pairs = list(product(questions or QUESTIONS, kind))
        rng.shuffle(pairs)
        chosen = (pairs[i % len(pairs)] for i in range(max(games or 0, len(pairs))))
        drawn += [Draw(question, family, rng.choice(networks), seed) for question, family in chosen]
    return drawn[:games]
