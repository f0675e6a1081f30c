"""Seeded networks, random payoffs and hardness reductions, as `bnpg generate` makes them.

The same seed gives the same game on every platform.

>>> from bnpg import generate
>>> generate.game(generate.network("barabasi-albert", 128, seed=7), "mixed", seed=7)
<Game players=128, edges=252>
"""

import json
from collections.abc import Iterable
from dataclasses import dataclass

from . import _jobs, _native
from ._checks import integer, real, string
from ._errors import wrong_type
from ._game import Game
from ._keywords import reject_unknown
from ._network import Network
from ._players import Node, Players

__all__ = [
    "Reduction",
    "game",
    "network",
    "reduce_clique",
    "reduce_domination",
    "reduce_regular",
    "weights",
]

# Each kind's parameters with their defaults, where None means that there is none.
_KINDS: dict[str, dict[str, float | None]] = {
    **{kind: {"players": None} for kind in ("path", "cycle", "star", "clique", "tree")},
    "grid": {"rows": None, "columns": None},
    "clique-tree": {"players": None, "largest": 5},
    "partial-k-tree": {"players": None, "width": None, "keep": 0.7},
    "erdos-renyi": {"players": None, "probability": None},
    "barabasi-albert": {"players": None, "attach": 2},
    "watts-strogatz": {"players": None, "degree": 4, "rewire": 0.1},
    "regular": {"players": None, "degree": None},
}
_CHANCES = ("keep", "probability", "rewire")


@dataclass(frozen=True)
class Reduction:
    """A game whose answer is `target` exactly if `meaning` holds of the graph."""

    game: Game
    target: str
    meaning: str


def network(
    kind: str, players: int | None = None, *, seed: int = 0, **parameters: float
) -> Network:
    """A network of players 0, 1, 2, ...

    The kinds are path, cycle, star, clique, tree, grid (`rows`, `columns`), clique-tree
    (`largest`), partial-k-tree (`width`, `keep`), erdos-renyi (`probability`), barabasi-albert
    (`attach`), watts-strogatz (`degree`, `rewire`) and regular (`degree`).
    """
    if string(kind, "kind") not in _KINDS:
        raise ValueError(f"there is no kind {kind!r}; choose among {', '.join(_KINDS)}")
    if players is not None:
        parameters["players"] = players
    reject_unknown(parameters, _KINDS[kind])
    shape = {
        name: real(value, name) if name in _CHANCES else integer(value, name, maximum=2**32 - 1)
        for name, value in (_KINDS[kind] | parameters).items()
    }
    native = _jobs.run(_native.generate_network, json.dumps({kind: shape}), _seed(seed))
    ids = native.ids()
    return Network(native, Players(range(len(ids)), ids))


def weights(network: Network, low: int, high: int, *, seed: int = 0) -> Network:
    """`network` with each weight drawn from the whole numbers `low` to `high`, other than 0."""
    ends = [integer(end, name, -(2**31), 2**31 - 1) for name, end in (("low", low), ("high", high))]
    native = _jobs.run(_native.generate_weights, _check_type(network)._native, *ends, _seed(seed))
    return Network(native, network._players)


def game(network: Network, payoffs: str, *, seed: int = 0) -> Game:
    """A game with random `payoffs`: best-shot, concave, convex, mixed, herd or rugged."""
    arguments = _check_type(network)._native, string(payoffs, "payoffs"), _seed(seed)
    return Game._from_parts(_jobs.run(_native.generate_payoffs, *arguments), network._players)


def reduce_regular(network: Network) -> Reduction:
    """From 3-regular induced subgraph to a nontrivial equilibrium."""
    return _reduce(_check_type(network), "regular", 0, [])


def reduce_clique(network: Network, size: int) -> Reduction:
    """From a clique of `size` to the greatest sum of payoffs."""
    return _reduce(_check_type(network), "clique", integer(size, "size"), [])


def reduce_domination(network: Network, blue: Iterable[Node], size: int) -> Reduction:
    """From domination by `size` of the `blue` vertices to the greatest least payoff."""
    positions = _check_type(network)._players.find(blue, "blue")
    return _reduce(network, "domination", integer(size, "size"), positions)


def _reduce(network: Network, kind: str, size: int, blue: list[int]) -> Reduction:
    native, target, meaning = _jobs.run(_native.reduce, network._native, kind, size, blue)
    ids = native.network().ids()
    return Reduction(Game._from_parts(native, Players(ids, ids)), target, meaning)


def _check_type(network: Network) -> Network:
    if not isinstance(network, Network):
        raise wrong_type("network", "a Network, such as Network.from_networkx gives", network)
    return network


def _seed(seed: int) -> int:
    return integer(seed, "seed", maximum=2**64 - 1)
