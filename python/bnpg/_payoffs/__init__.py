"""Normalises the accepted forms of payoffs to the library's representation."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, TypedDict

from .. import _native
from .._checks import flag
from .._keywords import reject_unknown
from .._network import Network
from .._subject import Subject
from . import sources, table
from .sources import Layer
from .values import BY_ACTION, OWN_WEIGHT, WITH_COST, PlayerPayoffs, Values


class Payoffs(TypedDict, total=False):
    """What the players earn; `Game` lists the forms."""

    benefit: Any
    cost: Any
    abstain_payoff: Any
    invest_payoff: Any
    own_weight: Any
    players: Any
    add_isolates: bool


def subject(
    network: Network, given: Mapping[str, Any], before: _native.Game | None = None
) -> Subject:
    """The game with payoffs from the table, or else the keywords, or else what was there `before`.

    A new game has the node attributes in place of what was before.
    """
    reject_unknown(given, Payoffs.__annotations__)
    players = given.get("players")
    if flag(given.get("add_isolates", False), "add_isolates"):
        network = table.with_isolates(network, players, in_table_order=False)
    first = sources.keywords(given, network)
    by_action = not first.keys().isdisjoint(BY_ACTION)
    last = (
        sources.attributes(network, by_action)
        if before is None
        else sources.from_game(before, network)
    )
    layers = [layer for layer in (first, last) if layer]
    if players is not None:
        by_action = by_action or (
            before is not None and any(value is not None for value in last[BY_ACTION[0]])
        )
        served = [_has_payoffs(layers, player) for player in range(len(network.players))]
        layers.insert(0, table.layer(players, network, served, by_action))
    values = Values(network, [layer.pop(OWN_WEIGHT) for layer in layers if OWN_WEIGHT in layer])
    stated = [_resolve_player(layers, values, player) for player in range(len(network.players))]
    return Subject(
        _native.Game(network._native, stated, values.own_weights),
        network._players,
        network.read_summary,
    )


def _has_payoffs(layers: Sequence[Layer], player: int) -> bool:
    known = {
        name for layer in layers for name, column in layer.items() if column[player] is not None
    }
    return known.issuperset(WITH_COST) or known.issuperset(BY_ACTION)


def _resolve_player(layers: Sequence[Layer], values: Values, player: int) -> PlayerPayoffs:
    """The first layer that has a value for the player decides which of the two forms it has."""
    known: dict[str, Any] = {}
    form = None
    for layer in layers:
        specified = {
            name: value for name, column in layer.items() if (value := column[player]) is not None
        }
        if specified and not form:
            form = WITH_COST if specified.keys().isdisjoint(BY_ACTION) else BY_ACTION
            if not specified.keys() <= set(form):
                raise ValueError(
                    f"{values.describe_player(player)} has {' and '.join(specified)}; "
                    "give benefit and cost, or "
                    "abstain_payoff and invest_payoff"
                )
        known = specified | known
    first, second = form or WITH_COST
    for name in (first, second):
        if name not in known:
            raise ValueError(
                f"{values.describe_player(player)} has no {name}; give one with {name}=..."
            )
    return (
        form is BY_ACTION,
        values.text(first, known[first], player),
        values.text(second, known[second], player),
    )
