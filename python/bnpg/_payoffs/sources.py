"""Where payoffs come from. Each source is a layer: by keyword, each player's value or None."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias

from .. import _native, _numbers
from .._errors import wrong_type
from .._network import Network
from .._numbers import is_number
from .._players import Node
from .._sources import tables
from .values import BY_ACTION, KEYWORDS, NUMBERS, OWN_WEIGHT, WITH_COST, is_list

Layer: TypeAlias = dict[str, list[Any]]


def keywords(given: Mapping[str, Any], network: Network) -> Layer:
    """The payoffs that a call's keywords state."""
    names = [name for name in KEYWORDS if given.get(name) is not None]
    return {name: _column(name, given[name], network) for name in names}


def attributes(network: Network, by_action: bool) -> Layer:
    """The payoffs in the nodes' attributes, beside keywords that are `by_action` or not."""
    names = [name for name in network._found.attributes if payoff_of(name)]
    if not names:
        return {}
    columns = [(name, _attribute(name, network)) for name in names]
    texts = [
        (name.strip(), [*map(create_cell_formatter(name), column)]) for name, column in columns
    ]
    return as_layer(_native.read_attributes(texts, network._native, by_action), columns)


def from_game(game: _native.Game, network: Network) -> Layer:
    """The payoffs of a game, to whose players the `network` may have added some."""
    before, own_weights = game.payoffs(), game.own_weights()
    added = [None] * (len(network.players) - len(before))
    layer: Layer = {OWN_WEIGHT: [*own_weights, *added]} if own_weights else {}
    return layer | {
        name: [
            payoffs[1 + index] if payoffs[0] == (form is BY_ACTION) else None for payoffs in before
        ]
        + added
        for form in (WITH_COST, BY_ACTION)
        for index, name in enumerate(form)
    }


def payoff_of(name: object) -> str | None:
    """The keyword of the payoff that a column or an attribute of this `name` holds."""
    return _native.payoff_of(tables.format_cell(name).strip())


def create_cell_formatter(name: object) -> Callable[[object], str]:
    """The formatter for the cells of the payoff column `name`."""
    return partial(_cell_text, is_one_number=payoff_of(name) in NUMBERS)


def _cell_text(value: object, is_one_number: bool = False) -> str:
    """A payoff as a file would have it. A function is replaced by a placeholder."""
    if callable(value):
        return "0" if is_one_number else "linear"
    if is_list(value):
        entries: Any = value
        return f"[{', '.join(map(_cell_text, entries))}]"
    if is_number(value) and not isinstance(value, str):
        return _numbers.text(value, "a payoff")
    return "" if tables.is_missing(value) else tables.format_cell(value)


def as_layer(read: Sequence[Sequence[Any]], columns: Iterable[tuple[Any, Sequence[Any]]]) -> Layer:
    """The reader's values by player, with the functions of `columns` restored."""
    layer = {
        name: [ValueError(cell["error"]) if isinstance(cell, dict) else cell for cell in column]
        for name, column in zip(KEYWORDS, read, strict=True)
    }
    for name, column in columns:
        for player, value in enumerate(column):
            if callable(value):
                layer[str(payoff_of(name))][player] = value
    return layer


def _column(name: str, value: Any, network: Network) -> list[Any]:
    size = len(network.players)
    if isinstance(value, str) and value in network._found.attributes:
        if _native.is_family(value) and name not in NUMBERS:
            raise ValueError(
                f"{name}={value!r} is both a family and a node attribute; rename the attribute"
            )
        return _attribute(value, network)
    if tables.is_table(value):
        raise wrong_type(name, "one column; a whole table goes to players", value)
    if hasattr(value, "items"):
        # The cells of a Series keep their own type, and a float32 its own shortest decimal.
        cells = value.to_numpy() if hasattr(value, "to_numpy") else value.values()
        return _by_player(zip(value.keys(), cells, strict=True), name, network)
    if hasattr(value, "to_list") or hasattr(value, "to_pylist"):
        value = tables.to_values(value)
    if is_list(value) and (name in NUMBERS or not all(map(is_number, value))):
        if len(value) != size:
            raise ValueError(f"{name} has {len(value)} entries for {size} players; give one each")
        return list(value)
    return [value] * size


def _by_player(pairs: Iterable[tuple[Node, Any]], name: str, network: Network) -> list[Any]:
    column: list[Any] = [None] * len(network.players)
    seen = set()
    for node, value in pairs:
        player = network._players.position(node, name)
        if player in seen:
            raise ValueError(f"{name} has player {node!r} twice; keep one")
        seen.add(player)
        column[player] = value
    return column


def _attribute(name: str, network: Network) -> list[Any]:
    return list(map(network._found.attributes[name].get, network.players))
