"""The benchmark's networks: generated from a seed, or read from their publishers' files."""

import csv
import random
from collections.abc import Callable
from itertools import combinations, product
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy.io import mmread


def clique_tree(cliques: int, largest: int, seed: int) -> nx.Graph:
    """A random tree with each node expanded into a clique."""
    rng, network = random.Random(seed), nx.Graph()
    members = [[(c, i) for i in range(rng.randint(1, largest))] for c in range(cliques)]
    for clique in members:
        network.add_nodes_from(clique)
        network.add_edges_from(combinations(clique, 2))
    for a, b in nx.random_labeled_tree(cliques, seed=seed).edges:
        network.add_edges_from(product(members[a], members[b]))
    return network


GENERATED: dict[str, Callable[[int], nx.Graph]] = {
    "tree": lambda seed: nx.random_labeled_tree(20000, seed=seed),
    "hubtree": lambda seed: nx.barabasi_albert_graph(5000, 1, seed),
    "cliquetree": lambda seed: clique_tree(150, 16, seed),
    "strip": lambda _: nx.grid_2d_graph(5, 200),
    "ba128": lambda seed: nx.barabasi_albert_graph(128, 3, seed),
    "ba1000": lambda seed: nx.barabasi_albert_graph(1000, 3, seed),
    "ws128": lambda seed: nx.watts_strogatz_graph(128, 10, 0.2, seed),
    "regular40": lambda seed: nx.random_regular_graph(5, 40, seed),
    "regular56": lambda seed: nx.random_regular_graph(6, 56, seed),
    "regular200": lambda seed: nx.random_regular_graph(4, 200, seed),
}


def read_gml(path: Path) -> nx.Graph:
    return nx.read_gml(path, label="id")


def read_edge_list(path: Path) -> nx.Graph:
    lines = path.read_text().splitlines()
    return nx.Graph(line.split()[:2] for line in lines if line.strip()[:1].isdigit())


def read_pace(path: Path) -> nx.Graph:
    header, *edges = (line.split() for line in path.read_text().splitlines() if line[:1] not in "c")
    network = nx.empty_graph(range(1, int(header[2]) + 1))
    network.add_edges_from((int(a), int(b)) for a, b in edges)
    return network


def read_named_edges(path: Path) -> nx.Graph:
    with path.open(encoding="utf-8") as file:
        return nx.Graph(list(csv.reader(file))[1:])


class Published(NamedTuple):
    file: str
    read: Callable[[Path], nx.Graph]
    is_oriented: bool = False


# README.md says where each is published.
PUBLISHED = {
    "karate": Published("karate.gml", read_gml),
    "lesmis": Published("lesmis.gml", read_gml),
    "football": Published("football.gml", read_gml),
    "netscience": Published("netscience.gml", read_gml),
    "power": Published("power.gml", read_gml),
    "dolphins": Published("soc-dolphins.mtx", lambda path: nx.Graph(mmread(path))),
    "jazz": Published("jazz.net", read_edge_list),
    "village": Published("adjmat1.csv", lambda path: nx.Graph(np.loadtxt(path, delimiter=","))),
    "euroroad": Published("Euromap_named_edges.csv", read_named_edges),
    "roads": Published("ex005.gr", read_edge_list),
    "grqc": Published("CA-GrQc.txt", read_edge_list),
    "facebook": Published("facebook_combined.txt", read_edge_list),
    **{
        f"pace{number:03}": Published(f"exact_{number:03}.gr", read_pace)
        for number in (1, 17, 18, 25, 38, 51, 53, 68)
    },
}
PUBLISHED |= {
    f"oriented_{name}": source._replace(is_oriented=True) for name, source in PUBLISHED.items()
}


def orient_randomly(graph: nx.Graph, seed: int) -> nx.DiGraph:
    """Each edge in one direction, chosen uniformly at random."""
    rng, arcs = random.Random(seed), nx.DiGraph()
    arcs.add_nodes_from(graph)
    arcs.add_edges_from((a, b) if rng.random() < 0.5 else (b, a) for a, b in graph.edges)
    return arcs


def is_available(name: str, directory: Path | None) -> bool:
    return name in GENERATED or (
        directory is not None and (directory / PUBLISHED[name].file).exists()
    )


def load_network(name: str, seed: int, directory: Path | None) -> nx.Graph:
    """A network that `is_available`, without its loops."""
    if name in GENERATED:
        return GENERATED[name](seed)
    assert directory is not None
    graph = PUBLISHED[name].read(directory / PUBLISHED[name].file)
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    return orient_randomly(graph, seed) if PUBLISHED[name].is_oriented else graph
