"""A table of players, converted for the library's reader."""

from __future__ import annotations

import json
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any

from .. import _jobs, _native
from .._network import Network
from .._sources import tables
from .._sources.tables import Table
from .sources import Layer, as_layer, create_cell_formatter, payoff_of

# The header is line 1.
_FIRST_LINE = 2


def layer(players: Any, network: Network, served: Sequence[bool], by_action: bool) -> Layer:
    """The payoffs in the table. A player without a row must be `served` otherwise."""
    table = _table(players, network)
    read, lines, notes = _read(table, network, served, by_action)
    for note in json.loads(notes):
        _jobs.warn_of_input(note["text"])
    columns = [
        (name, [line and column[line - _FIRST_LINE] for line in lines])
        for name, column in zip(table.names, table.columns, strict=True)
        if payoff_of(name)
    ]
    return as_layer(read, columns)


def with_isolates(network: Network, players: Any, *, in_table_order: bool) -> Network:
    """`network` with those whom only the table has. They come last, or all go `in_table_order`."""
    if players is None:
        raise ValueError("add_isolates takes the players of a table; give players=")
    table = _table(players, network)
    isolates, column = _read(table, network, None, by_action=False)
    known, own = tables.index_by_id(table.columns[column]), network._players
    # The players of a file are all strings.
    are_ids = own.nodes == tuple(own.ids) and not in_table_order
    nodes = dict(zip(map(tables.normalize_id, own.ids), own.nodes, strict=True))
    nodes |= {key: key if are_ids else known.get(key, key) for key in isolates}
    first = [key for key in known if key in nodes] if in_table_order else []
    order = {key: position for position, key in enumerate(dict.fromkeys([*first, *nodes]))}
    found = replace(network._found)
    found.reorder([nodes[key] for key in order], [order[key] for key in nodes])
    return Network._from_parts(found)


def _table(players: Any, network: Network) -> Table:
    def needs_index(frame: Any) -> bool:
        """An index 0, 1, ... only counts the rows, unless those are the players' own ids."""
        index = frame.index
        counts_rows = type(index).__name__ == "RangeIndex" and (index.start, index.step) == (0, 1)
        are_players = set(map(str, index)) == set(network._players.ids)
        return not counts_rows or are_players or all(map(payoff_of, frame.columns))

    return tables.to_table(players, "players", needs_index)


def _read(table: Table, network: Network, served: Sequence[bool] | None, by_action: bool) -> Any:
    own, found = network._players, network._found

    def as_id(cell: object) -> str:
        index = own.positions.get(cell) if isinstance(cell, Hashable) else None
        return tables.format_cell(cell if index is None else own.ids[index])

    def spell(name: object) -> Callable[[object], str]:
        return create_cell_formatter(name) if payoff_of(name) else as_id

    settings = json.dumps(
        {"group_by": found.group_by, "invest_payoff": "linear" if by_action else None}
    )
    return _jobs.run(
        _native.read_players,
        table.to_csv(spell),
        found.native,
        found.excluded_ids,
        settings,
        served,
    )
