"""Rows of values as a line, as HTML and as a DataFrame."""

from __future__ import annotations

import base64
import html
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from ._numbers import format_number, to_nearest_float

Row: TypeAlias = Mapping[str, object]

# Past these, a picture is slow to lay out and says little.
_MAX_DRAWN_PLAYERS = 500
_MAX_DRAWN_EDGES = 5000
_MAX_SHOWN_ROWS = 40


def format_cell(value: object) -> str:
    """`value` as display text."""
    if isinstance(value, (Fraction, int)) and not isinstance(value, bool):
        return format_number(value)
    if isinstance(value, float):
        return f"{value:.4g}"
    if isinstance(value, frozenset):
        return reprlib.repr(set(value)) if value else "{}"
    return "" if value is None else str(value)


def format_repr(name: str, row: Row) -> str:
    """What `repr` shows."""
    fields = (f"{key}={format_cell(value)}" for key, value in row.items() if value is not None)
    return f"<{name} {', '.join(fields)}>"


def format_fields(row: Row) -> str:
    """An HTML table with a line for each field that has a value."""
    lines = (
        _tags("th", [key]) + _tags("td", [value]) for key, value in row.items() if value is not None
    )
    return _table(lines)


def format_table(labels: Sequence[object], rows: Sequence[Row]) -> str:
    """An HTML table of the first rows."""
    first = rows[:_MAX_SHOWN_ROWS]
    columns = list({key: None for row in first for key, value in row.items() if value is not None})
    lines = [_tags("th", ["", *columns])]
    for label, row in zip(labels, first, strict=False):
        lines.append(_tags("th", [label]) + _tags("td", map(row.get, columns)))
    if len(rows) > len(first):
        lines.append(_tags("td", [f"and {len(rows) - len(first)} more"]))
    return _table(lines)


def is_drawable(players: int, edges: int) -> bool:
    """Whether a notebook shows a network of this size as a picture."""
    return players <= _MAX_DRAWN_PLAYERS and edges <= _MAX_DRAWN_EDGES


def format_image(svg: str) -> str:
    """An HTML image, which keeps the picture's styles and ids apart from the notebook's."""
    return f'<img src="data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}">'


def create_frame(
    index_name: str, labels: Sequence[object], rows: Sequence[Row], exact: bool
) -> Any:
    """A DataFrame, whose fractions and huge counts are floats unless it is to be `exact`."""
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_frame needs pandas; run `pip install pandas`") from error
    index = pandas.Index(labels, name=index_name, tupleize_cols=False)
    if exact:
        return pandas.DataFrame(rows, index=index, dtype=object)
    rows = [{key: inexact(value) for key, value in row.items()} for row in rows]
    return pandas.DataFrame(rows, index=index)


def inexact(value: object) -> object:
    """`value` in a type that arrays and graph files can hold."""
    if isinstance(value, Fraction) or (isinstance(value, int) and abs(value) >= 2**63):
        return to_nearest_float(value)
    return value


def _tags(tag: str, values: Iterable[object]) -> str:
    return "".join(f"<{tag}>{html.escape(format_cell(value))}</{tag}>" for value in values)


def _table(lines: Iterable[str]) -> str:
    # The classes keep a notebook from reading a `$` in an id as mathematics.
    rows = "".join(f"<tr>{line}</tr>" for line in lines)
    return f'<table class="tex2jax_ignore mathjax_ignore">{rows}</table>'
