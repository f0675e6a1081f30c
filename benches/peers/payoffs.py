"""Seeded payoff families. Each gives one player's cost and table g(0..degree+1), or else its
payoffs by action, for 0..degree investing neighbours.
"""

import json
import math
import random
from collections.abc import Callable
from pathlib import Path

import networkx as nx

Player = tuple[float, list[float]]
ByAction = dict[str, list[float]]
Family = Callable[[random.Random, int], Player | ByAction]


def tabulate(degree: int, g: Callable[[int], float]) -> list[float]:
    return [round(g(k), 6) for k in range(degree + 2)]


def best_shot(rng: random.Random, degree: int) -> Player:
    """One investor nearby is enough."""
    return round(rng.uniform(0.05, 0.95), 3), tabulate(degree, lambda k: min(k, 1))


def one_cost(_: random.Random, degree: int) -> Player:
    """Best-shot at one cost: optima are dominating sets, equilibria maximal independent sets."""
    return 0.5, tabulate(degree, lambda k: min(k, 1))


def best_k(rng: random.Random, degree: int) -> Player:
    """Each investor nearby helps, up to two or three."""
    saturation = rng.randint(2, 3)
    return round(rng.uniform(0.05, 0.95), 3), tabulate(degree, lambda k: min(k, saturation))


def quorum(rng: random.Random, degree: int) -> Player:
    """The good is provided once two or three invest nearby, and not before."""
    needed = rng.randint(2, 3)
    return round(rng.uniform(0.05, 0.95), 3), tabulate(degree, lambda k: int(k >= needed))


def concave(rng: random.Random, degree: int) -> Player:
    scale = rng.uniform(0.1, 1)
    return round(rng.uniform(0.2, 2), 3), tabulate(degree, lambda k: scale * math.log(k + 1))


def convex(rng: random.Random, degree: int) -> Player:
    scale, power = rng.uniform(0.01, 0.3), rng.choice([1.2, 1.5, 2])
    return round(rng.uniform(0.2, 2), 3), tabulate(degree, lambda k: scale * k**power)


def mixed(rng: random.Random, degree: int) -> Player:
    """Substitutes beside complements, as in the experiments of Yu et al. (AAAI 2020)."""
    return rng.choice([concave, convex])(rng, degree)


def herd(rng: random.Random, degree: int) -> Player:
    """Herd immunity: the benefit rises steeply once a share of the neighbourhood invests."""
    middle = rng.uniform(0.3, 0.7) * (degree + 1)
    table = tabulate(degree, lambda k: 1 + math.tanh((k - middle) / 2))
    return round(rng.uniform(0.1, 1.5), 3), table


def rugged(rng: random.Random, degree: int) -> Player:
    """Uniformly random values: the general case."""
    return round(rng.uniform(0, 0.3), 3), tabulate(degree, lambda _: rng.uniform(0, 1))


def adoption(rng: random.Random, degree: int) -> Player:
    """Complements: investing pays once a share of the neighbours has invested."""
    needed = max(1, round(rng.uniform(0.2, 0.6) * degree))
    return 0.5, tabulate(degree, lambda k: max(0, k - needed))


def minority(_: random.Random, degree: int) -> Player:
    """Substitutes: investing pays while at most half of the neighbours invest."""
    return 0.5, tabulate(degree, lambda k: min(k, degree // 2 + 1))


def exposure(rng: random.Random, degree: int) -> Player:
    """The chance of escaping an infection that each one nearby who abstains may pass on."""
    p = rng.uniform(0.05, 0.3)
    return round(rng.uniform(0.02, 0.3), 3), tabulate(degree, lambda k: (1 - p) ** (degree + 1 - k))


def saturating(rng: random.Random, degree: int) -> Player:
    """The chance that at least one investor nearby succeeds."""
    p = rng.uniform(0.2, 0.7)
    return round(rng.uniform(0.05, 0.6), 3), tabulate(degree, lambda k: 1 - (1 - p) ** k)


def coordination(rng: random.Random, degree: int) -> ByAction:
    """Each neighbour who acts alike pays, and a player likes one action somewhat better."""
    preference = round(rng.uniform(0.7, 1.4), 1)
    alike = range(degree + 1)
    return {"abstain": [*reversed(alike)], "invest": [round(preference * k, 1) for k in alike]}


def vaccination(rng: random.Random, degree: int) -> ByAction:
    """The vaccinated are safe at a cost. The others risk infection by each who is not."""
    p, cost = rng.uniform(0.05, 0.3), round(rng.uniform(0.1, 0.6), 3)
    escape_chances = [round((1 - p) ** (degree - k), 6) for k in range(degree + 1)]
    return {"abstain": escape_chances, "invest": [round(1 - cost, 3)] * (degree + 1)}


# The random benchmark draws from these, in this order.
ORDINARY: dict[str, Family] = {
    f.__name__: f
    for f in (
        *(best_shot, one_cost, best_k, quorum, concave, convex, mixed, herd),
        *(adoption, minority, exposure, saturating),
    )
}
BY_ACTION: dict[str, Family] = {f.__name__: f for f in (coordination, vaccination)}
FAMILIES = ORDINARY | {"rugged": rugged}


def write_game(path: Path, network: nx.Graph, family: Family, seed: str) -> None:
    rng = random.Random(seed)
    network = nx.convert_node_labels_to_integers(network)
    degree = network.in_degree if network.is_directed() else network.degree
    drawn = [family(rng, degree(v)) for v in network]
    players = [p if isinstance(p, dict) else {"cost": p[0], "g": p[1]} for p in drawn]
    is_version_2 = network.is_directed() or any(isinstance(p, dict) for p in drawn)
    path.write_text(
        json.dumps(
            {
                **({"version": 2, "directed": network.is_directed()} if is_version_2 else {}),
                "players": [{"id": v, **player} for v, player in enumerate(players)],
                "edges": list(network.edges),
            }
        )
    )
