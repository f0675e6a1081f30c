"""Text that goes to a file or back to the caller."""

import os
from collections.abc import Sequence

from . import _checks
from ._keywords import Path


def select_format(path: Path | None, explicit: str | None, formats: Sequence[str]) -> str:
    """The `explicit` format, or else that of the path's extension, or else the first."""
    extension = "" if path is None else os.path.splitext(_checks.path(path, "path"))[1]
    format = (extension[1:].lower() or formats[0]) if explicit is None else explicit
    if format not in formats:
        raise ValueError(f"{format!r} is not one of the formats {', '.join(formats)}; set format")
    return format


def write_and_return(text: str, path: Path | None) -> str:
    """Write `text` to `path`, if there is one, and return it."""
    if path is not None:
        with open(path, "w", encoding="utf-8", newline="") as file:
            file.write(text)
    return text
