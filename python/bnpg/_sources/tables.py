"""Tables of pandas, polars, pyarrow and numpy, and records, as the CSV that they would make."""

from __future__ import annotations

import numbers
import struct
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

from .._errors import wrong_type
from .._players import Node, printed

_FLOAT32_DIGITS = 9


@dataclass
class Table:
    """Named columns, in which None is a missing value."""

    names: list[Any]
    columns: list[list[Any]]

    def to_csv(
        self, get_formatter: Callable[[Any], Callable[[Any], str]] = lambda _: format_cell
    ) -> str:
        """A line for the names and for each row. `get_formatter(name)` formats a column."""
        pairs = zip(self.names, self.columns, strict=True)
        columns = [
            [_quote(format_cell(name)), *_format_column(column, get_formatter(name))]
            for name, column in pairs
        ]
        return "\n".join(map(",".join, zip(*columns, strict=True))) + "\n"


def is_pandas(value: object) -> bool:
    """Whether `value` is a pandas DataFrame."""
    return hasattr(value, "columns") and hasattr(value, "iloc")


def is_table(value: object) -> bool:
    """Whether `value` has named columns, or is a list of records."""
    if isinstance(value, (list, tuple)):
        return bool(value) and isinstance(value[0], Mapping)
    has_fields = getattr(getattr(value, "dtype", None), "names", None) is not None
    return (
        has_fields
        or is_pandas(value)
        or any(hasattr(value, name) for name in ("get_columns", "column_names"))
    )


def to_table(value: Any, argument_name: str, needs_index: Callable[[Any], bool]) -> Table:
    """The table in `value`. A pandas index is among its columns if it has a name or is needed."""
    if is_pandas(value):
        index, levels = value.index, range(value.index.nlevels)
        kept = [level for level in levels if index.names[level] is not None or needs_index(value)]
        kept = [level for level in kept if index.names[level] not in value.columns]
        # An empty name means row numbers, which several levels are not.
        unnamed = [""] if index.nlevels == 1 else [f"level{level + 1}" for level in levels]
        names = [
            unnamed[level] if index.names[level] is None else index.names[level] for level in kept
        ]
        names += list(value.columns)
        columns = [*map(index.get_level_values, kept), *(column for _, column in value.items())]
    elif hasattr(value, "get_columns"):
        names, columns = value.columns, value.get_columns()
    elif hasattr(value, "column_names"):
        names, columns = value.column_names, value.columns
    elif isinstance(value, Mapping) and all(
        isinstance(column, Iterable) and not isinstance(column, (str, Mapping))
        for column in value.values()
    ):
        names, columns = list(value), list(value.values())
    elif hasattr(value, "dtype") and is_table(value):
        names, columns = value.dtype.names, [value[name] for name in value.dtype.names]
    elif isinstance(value, (list, tuple)) and all(isinstance(record, Mapping) for record in value):
        names = list(dict.fromkeys(chain.from_iterable(value)))
        columns = [[record.get(name) for record in value] for name in names]
    else:
        raise wrong_type(
            argument_name, "a table of pandas, polars or pyarrow, or a list of records", value
        )
    result = Table(list(names), [to_values(column) for column in columns])
    if len(set(map(len, result.columns))) > 1:
        raise ValueError(
            f"the columns of {argument_name} differ in length; give each a value for every row"
        )
    return result


def to_values(column: Any) -> list[Any]:
    """The cells of a column as Python's own values, with None for a missing value."""
    method_name = next(
        (name for name in ("to_pylist", "to_list", "tolist") if hasattr(column, name)), None
    )
    cells = getattr(column, method_name)() if method_name else list(column)
    if not set(map(type, cells)) <= {int, str}:
        cells = [*map(_to_plain, cells)]
    kind = str(column.dtype if hasattr(column, "dtype") else getattr(column, "type", ""))
    if kind.lower() in ("float32", "float", "float[pyarrow]"):
        return [cell if cell is None else _shorten_float32(cell) for cell in cells]
    return cells


def _to_plain(cell: Any) -> Any:
    """None for a missing value, and a list for a set or an array (a list cell in pyarrow)."""
    if isinstance(cell, set):
        return sorted(cell, key=printed)
    if getattr(cell, "ndim", 0) > 0:
        return to_values(cell)
    return None if is_missing(cell) else cell


def is_missing(value: object) -> bool:
    """Whether `value` is None, NaN, or pandas' NA or NaT."""
    if isinstance(value, numbers.Real):
        return bool(value != value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def format_cell(value: object) -> str:
    """A cell as text, on one line."""
    return "" if value is None else printed(value).replace("\n", " ").replace("\r", " ")


def index_by_id(nodes: Iterable[Any]) -> dict[str, Node]:
    """The first of `nodes` for each id that the reader may give, in their order."""
    result: dict[str, Node] = {}
    for node in nodes:
        if isinstance(node, float) and node.is_integer():
            result.setdefault(str(int(node)), int(node))
        elif isinstance(node, Hashable):
            result.setdefault(normalize_id(format_cell(node)), node)
    return result


def normalize_id(text: str) -> str:
    """`text` as the reader trims and normalises it."""
    return (
        text.strip()
        if text.isascii()
        else unicodedata.normalize("NFC", text).replace("\xa0", " ").strip()
    )


def deduplicate(cells: Sequence[Any]) -> Iterable[Any]:
    """`cells` without repeats, if they can be hashed."""
    try:
        return dict.fromkeys(cells)
    except TypeError:
        return cells


def _format_column(column: list[Any], format_value: Callable[[Any], str]) -> Iterable[str]:
    if (unique := deduplicate(column)) is column:
        return [_quote(format_value(cell)) for cell in column]
    return map({cell: _quote(format_value(cell)) for cell in unique}.__getitem__, column)


def _quote(text: str) -> str:
    is_plain = "," not in text and '"' not in text and not text.lstrip().startswith(tuple("#%([{"))
    return text if is_plain else '"' + text.replace('"', '""') + '"'


def _shorten_float32(value: float) -> float:
    """The shortest decimal of a float32, so that 0.1 stays 0.1."""
    decimals = (float(f"{value:.{digits}g}") for digits in range(1, _FLOAT32_DIGITS + 1))
    return next(
        (
            decimal
            for decimal in decimals
            if abs(decimal) < 3.4e38 and struct.pack("f", decimal) == struct.pack("f", value)
        ),
        value,
    )
