"""What happens to equilibria as more players have convex benefits.

The experiment is that of Yu, Zhou, Brantingham and Vorobeychik (AAAI 2020), who used a heuristic.
The networks and the ranges are from their code, github.com/marsplus/BNPG. As there, each benefit
has its value at the greatest degree added. That changes no equilibrium, but it does change the
price of anarchy.
"""

import argparse
import math
import random
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import bnpg

NETWORKS: dict[str, tuple[str, dict[str, Any]]] = {
    "Barabási–Albert": ("barabasi-albert", {"attach": 3}),
    "Watts–Strogatz": ("watts-strogatz", {"degree": 10, "rewire": 0.2}),
}
SHARES = [tenths / 10 for tenths in range(11)]
ALPHAS = [0.1, 0.3, 0.5, 0.7, 0.9, 1]
BETAS = [1.2, 1.5, 2]
SECONDS_FOR_A_QUESTION = 60


def draw_game(name: str, players: int, share: float, seed: int) -> bnpg.Game:
    """Each player's benefit is convex with chance `share`, and otherwise concave."""
    kind, parameters = NETWORKS[name]
    network, dice = (
        bnpg.generate.network(kind, players, seed=seed, **parameters),
        random.Random(seed),
    )
    most = max(Counter(end for edge in network.edges for end in edge).values())

    def benefit() -> list[float]:
        scale, beta = dice.random() * dice.choice(ALPHAS), dice.choice(BETAS)
        is_convex = dice.random() < share
        curve = [k**beta if is_convex else beta * math.log1p(k) for k in range(most + 2)]
        return [round(scale * (it + curve[most]), 6) for it in curve]

    return bnpg.Game(
        network,
        benefit=[benefit() for _ in range(players)],
        cost=[round(dice.random(), 6) for _ in range(players)],
    )


def measure(game: bnpg.Game) -> dict[str, Any]:
    """One row of the table. A game that is not settled in time has no other entries."""
    worst = game.solve("usw", among="psne", worst=True, time_limit=SECONDS_FOR_A_QUESTION)
    if worst.status == "none":
        return {"settled": True, "exists": 0}
    optimum = game.solve("usw", time_limit=SECONDS_FOR_A_QUESTION)
    if not (worst.proved and optimum.proved and worst.value and optimum.value):
        return {"settled": False}
    return {
        "settled": True,
        "exists": 1,
        "investing": len(worst.investors or ()) / len(game.players),
        "anarchy": optimum.value / worst.value,
    }


def plot(table: Any, path: Path) -> None:
    """Means over the games, with bands of two standard errors."""
    import matplotlib
    from matplotlib.figure import Figure

    titles = {
        "exists": "share of games with an equilibrium",
        "investing": "share who invest in the worst one",
        "anarchy": "price of anarchy",
    }
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    for axes, (column, title) in zip(figure.subplots(1, 3), titles.items(), strict=True):
        for name in NETWORKS:
            by_share = table.loc[name, column].groupby("share")
            mean, error = by_share.mean(), 2 * by_share.sem()
            axes.plot(mean.index, mean, marker="o", markersize=4, label=name)
            axes.fill_between(mean.index, mean - error, mean + error, alpha=0.2)
        axes.set(title=title, xlabel="share of convex players")
        axes.spines[["top", "right"]].set_visible(False)
    figure.axes[0].set_ylim(0, 1.05)
    figure.axes[1].set_ylim(0, 1.05)
    figure.axes[0].legend(frameon=False)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "bnpg"}):
        figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)


def main() -> None:
    """Run the sweep on every core, and plot it."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--players", type=int, default=128)
    parser.add_argument("--games", type=int, default=50, help="for each point")
    parser.add_argument("--output", type=Path, default=Path("convex-share.svg"))
    arguments = parser.parse_args()
    games = {
        (name, share, seed): partial(draw_game, name, arguments.players, share, seed)
        for name in NETWORKS
        for share in SHARES
        for seed in range(arguments.games)
    }
    with ProcessPoolExecutor() as pool:
        sweep = bnpg.solve_many(games, measure, executor=pool)
    table = sweep.to_frame(names=["network", "share", "seed"])
    print(f"{int(table['settled'].sum())} of {len(table)} games settled")
    plot(table, arguments.output)


if __name__ == "__main__":
    main()
