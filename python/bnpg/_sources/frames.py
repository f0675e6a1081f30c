"""Tables of edges, and matrices with labels."""

from __future__ import annotations

import json
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

from .. import _jobs, _keywords, _native
from .._errors import wrong_type
from .._keywords import Request
from .._players import Node, Players
from . import graphs, tables
from .found import Found, index_nodes, parse_summary
from .tables import Table

_INDEX_HINT = (
    'The index has no name and is not read: call rename_axis("id") if it holds players, or else '
    "reset_index(drop=True)"
)


def read_edges(
    frame: Any,
    columns: Sequence[Hashable] | None,
    nodes: Iterable[Node] | None,
    keywords: Mapping[str, Any],
) -> Found:
    """A table with an edge in each row. Players come in the order of `nodes`, or as first seen."""
    # Only an index of labels can hold players.
    table = tables.to_table(frame, "edges", lambda data: data.index.dtype.kind not in "iu")
    if columns is not None and (isinstance(columns, str) or not isinstance(columns, Iterable)):
        raise wrong_type("columns", "a list of two columns or more", columns)
    request, kept_columns = _build_request(
        table, {**keywords, "columns": None if columns is None else list(columns)}
    )
    if not any(table.columns):
        return graphs.read_pairs([], nodes, {"directed": request.get("directed", False)})
    has_stated_ends = columns is not None or request.get("input_format") == "edges"
    if not has_stated_ends and _has_neighbour_tuples(table):
        table.columns[1] = [cell if cell is None else list(cell) for cell in table.columns[1]]
    # Two columns are pairs, however few, unless the second holds lists.
    if len(table.columns) == 2 and not any(
        isinstance(cell, (list, set)) for cell in table.columns[1]
    ):
        request.setdefault("input_format", "edges")
    index = _find_unnamed_index(frame, table) if columns is None else None
    try:
        result, ends = _read(table, "edges", request, kept_columns)
    except ValueError as error:
        raise (error if index is None else ValueError(f"{error}\n{_INDEX_HINT}")) from None
    if index and ends and (_is_similar(index, ends[0]) or _is_similar(index, chain(*ends))):
        raise ValueError(f"edges: the index has mostly the same values as the ends. {_INDEX_HINT}")
    cells = (
        chain.from_iterable(zip(*ends, strict=True)) if ends else chain(*table.columns, table.names)
    )
    nodes_by_id = tables.index_by_id(
        tables.deduplicate(list(cells)) if nodes is None else index_nodes(nodes, "nodes")
    )
    ids = result.players.ids
    if nodes is not None and (
        unknown_id := next((player_id for player_id in ids if player_id not in nodes_by_id), None)
    ):
        raise ValueError(f"an edge ends at {unknown_id!r}, who is not among the players")
    kept = nodes_by_id if nodes is not None and not request.get("largest_component") else set(ids)
    order = {
        player_id: index
        for index, player_id in enumerate(
            dict.fromkeys([*filter(kept.__contains__, nodes_by_id), *ids])
        )
    }
    result.reorder(
        [nodes_by_id.get(player_id, player_id) for player_id in order],
        [order[player_id] for player_id in ids],
    )
    return result


def read_matrix(frame: Any, nodes: Iterable[Node] | None, keywords: Mapping[str, Any]) -> Found:
    """A matrix whose columns have names. Rows without any go by the columns' order."""
    table = tables.to_table(frame, "matrix", _has_row_labels)
    if tables.is_pandas(frame) and _has_only_row_labels(frame):
        table.names[1:] = table.columns[0]
    request, kept_columns = _build_request(table, keywords)
    result, _ = _read(table, "matrix", {"input_format": "matrix"} | request, kept_columns)
    ids, first = result.players.ids, table.columns[0]
    has_labels = table.names[0] == "" or len(table.names) != len(first)
    nodes_by_id = tables.index_by_id(chain(first if has_labels else (), table.names))
    players = (
        [nodes_by_id.get(player_id, player_id) for player_id in ids]
        if nodes is None
        else list(index_nodes(nodes, "nodes"))
    )
    if len(players) != len(ids):
        raise ValueError(
            f"the matrix has {len(ids)} players and nodes has {len(players)}; name each once"
        )
    result.reorder(players, range(len(ids)))
    return result


def _find_unnamed_index(frame: Any, table: Table) -> set[Any] | None:
    """The values of an unnamed integer index, if it is no default and no column is the source."""
    if not tables.is_pandas(frame) or frame.index.name is not None:
        return None
    header = [tables.format_cell(name) for name in table.names]
    if frame.index.dtype.kind not in "iu" or _native.has_named_source(header):
        return None
    values = set(frame.index)
    return None if values == set(range(len(frame))) else values


def _is_similar(index: set[Any], cells: Iterable[Any]) -> bool:
    """Whether at least half of the values in `index` or `cells` are in both."""
    members = chain.from_iterable(cell if isinstance(cell, list) else [cell] for cell in cells)
    ids = {member for member in members if member is not None and isinstance(member, Hashable)}
    return 2 * len(index & ids) >= len(index | ids)


def _has_neighbour_tuples(table: Table) -> bool:
    """Whether the second column has only tuples, some of which hold players of the first."""
    if len(table.columns) < 2:
        return False
    players, cells = table.columns[:2]
    # An ordinary table fails this at its first row.
    if not all(cell is None or isinstance(cell, tuple) for cell in cells):
        return False
    if not all(isinstance(player, Hashable) for player in players):
        return False
    members = (member for cell in cells for member in cell or () if isinstance(member, Hashable))
    return not set(players).isdisjoint(members)


def _has_only_row_labels(frame: Any) -> bool:
    """Whether a square has words for its rows, and pandas' default numbers for its columns."""
    has_numbers = type(frame.columns).__name__ == "RangeIndex" and frame.index.nlevels == 1
    return has_numbers and len(frame.columns) == len(frame) and frame.index.dtype.kind == "O"


def _has_row_labels(frame: Any) -> bool:
    """Whether the index does more than count the rows of a matrix that is labelled otherwise."""
    if type(frame.index).__name__ != "RangeIndex":
        return True
    numbers = set(map(str, frame.index))
    is_square = len(frame.columns) == len(frame)
    return numbers == set(map(str, frame.columns)) or not (
        is_square or frame.dtypes.iloc[0].kind == "O" or len(frame.columns) == len(frame) + 1
    )


def _build_request(table: Table, keywords: Mapping[str, Any]) -> tuple[Request, list[int]]:
    """The checked keywords, and the indices of the columns that `drop_columns` leaves."""
    keywords = dict(keywords)
    keywords["drop_columns"] = _to_numbers(keywords.get("drop_columns"), table.names)
    dropped = _keywords.request({"drop_columns": keywords["drop_columns"]}, _keywords.Reading)
    numbers = {_find_number(column, table.names) for column in dropped.get("drop_columns", [])}
    kept = [index for index in range(len(table.names)) if index + 1 not in numbers]
    # The reader counts only the kept columns for these keywords.
    for keyword in ("columns", "weight", "group_by"):
        keywords[keyword] = _to_numbers(keywords.get(keyword), [table.names[i] for i in kept])
    return _keywords.request(keywords, _keywords.Reading) | {"header": True}, kept


def _to_numbers(value: Any, names: list[Any]) -> Any:
    """A label or a list, with the 1-based number for each label that the reader cannot look up."""

    def to_number(label: Any) -> Any:
        is_plain = isinstance(label, str) and not label.isdigit()
        return names.index(label) + 1 if label in names and not is_plain else label

    if isinstance(value, (list, tuple, set)) and value not in names:
        return [*map(to_number, value)]
    return None if value is None else to_number(value)


def _find_number(column: str, names: list[Any]) -> int | None:
    """The 1-based number of `column`, which the reader matches exactly, or else by its letters."""
    if column.strip().isdecimal():
        return int(column)
    for to_key in (tables.normalize_id, lambda text: [*filter(str.isalnum, text.lower())]):
        keys = [to_key(tables.format_cell(name)) for name in names]
        if to_key(column) in keys:
            return keys.index(to_key(column)) + 1
    return None


def _read(
    table: Table, name: str, request: Request, kept: list[int]
) -> tuple[Found, list[list[Any]]]:
    """The network, with its ids for players, and the columns that held them."""
    names = [tables.normalize_id(tables.format_cell(table.names[index])) for index in kept]
    format_value = (
        _format_with_comma if request.get("decimal_mark") == "comma" else tables.format_cell
    )
    # The reader's hints name columns by these literals.
    labels = [_format_literal(label) for label in table.names]
    native, text, excluded_ids = _jobs.run(
        _native.read_table,
        table.to_csv(lambda _: format_value),
        name,
        json.dumps(request),
        (labels, [labels[index] for index in kept]),
    )
    summary, ids = parse_summary(text, name), native.ids()
    ends = [
        table.columns[kept[int(column) - 1 if column.isdigit() else names.index(column)]]
        for column in summary["columns"]
    ]
    return Found(
        native, Players(ids, ids), {}, excluded_ids, request.get("group_by"), summary
    ), ends


def _format_with_comma(cell: object) -> str:
    has_fraction = isinstance(cell, float) and not cell.is_integer()
    return tables.format_cell(cell).replace(".", ",") if has_fraction else tables.format_cell(cell)


def _format_literal(label: object) -> str:
    return json.dumps(label, ensure_ascii=False) if isinstance(label, str) else repr(label)
