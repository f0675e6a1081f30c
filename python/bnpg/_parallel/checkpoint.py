"""The file in which a sweep keeps each result as it comes: one line of JSON a game."""

from __future__ import annotations

import errno
import json
import os
import sys
from collections import defaultdict
from collections.abc import Hashable, Sequence
from io import FileIO
from typing import Any, TypedDict
from weakref import WeakSet

from .._errors import warn
from .._players import printed

_VERSION = 1
_LINE_PREFIX = b'{"checkpoint": '
_FIELDS = {"label": str, "game": str, "question": dict, "limits": dict, "result": object}
_OPEN_FILES: WeakSet[FileIO] = WeakSet()


def _close_all() -> None:
    """A forked worker that outlived a killed sweep would keep its lock."""
    for file in _OPEN_FILES:
        file.close()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_close_all)


class Entry(TypedDict):
    """A stored result, with the fingerprint of its game and what was asked of it."""

    game: str
    question: dict[str, Any]
    limits: dict[str, Any]
    result: Any


class Checkpoint:
    """The entries of a file, which is made if it is missing, and which no other sweep may write."""

    def __init__(self, path: str) -> None:
        self.path = path
        self._entries: defaultdict[str, list[Entry]] = defaultdict(list)
        # Without a buffer, a line has left this process once it is written.
        self._file = open(path, "a+b", buffering=0)  # noqa: SIM115
        _OPEN_FILES.add(self._file)
        try:
            self._lock()
            self._load()
        except BaseException:
            self.close()
            raise

    def entries(self, label: Hashable) -> Sequence[Entry]:
        """The stored entries for `label`, the oldest first."""
        return self._entries.get(printed(label), ())

    def add(self, label: Hashable, entry: Entry) -> None:
        """Append `entry`. A write error stops the saving, but not the sweep."""
        if self._file.closed:
            return
        line = json.dumps({"checkpoint": _VERSION, "label": printed(label), **entry})
        rest = line.encode() + b"\n"
        try:
            while rest:
                rest = rest[self._file.write(rest) :]
        except OSError as error:
            self.close()
            warn(f"{self.path}: {error}; the results from here on are not saved", RuntimeWarning)

    def close(self) -> None:
        """Close the file, which releases its lock."""
        self._file.close()

    def _lock(self) -> None:
        if sys.platform == "win32":
            return
        import fcntl

        try:
            # Unlike lockf, flock survives when this process opens and closes the file elsewhere.
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            # Any other error is that of a file system without locks.
            if error.errno in (errno.EACCES, errno.EAGAIN):
                hint = "wait for its end, or give this one another checkpoint"
                raise ValueError(f"another sweep is writing {self.path}; {hint}") from None

    def _load(self) -> None:
        self._file.seek(0)
        content = self._file.read()
        *lines, last = content.split(b"\n")
        is_truncated = _is_truncated(last)
        for number, line in enumerate(lines if is_truncated else [*lines, last], 1):
            if line.strip():
                label, entry = _parse_line(line, f"{self.path}, line {number}")
                self._entries[label].append(entry)
        if is_truncated:
            self._file.truncate(len(content) - len(last))
        elif last:
            self._file.write(b"\n")


def _is_truncated(last: bytes) -> bool:
    """Whether `last` is the start of a line whose writer was killed. A crash can add zeros."""
    start = last.rstrip(b"\0")
    if not last or not (start.startswith(_LINE_PREFIX) or _LINE_PREFIX.startswith(start)):
        return False
    try:
        json.loads(last)
    except ValueError:
        return True
    return False


def _parse_line(line: bytes, location: str) -> tuple[str, Entry]:
    try:
        fields = json.loads(line)
    except (ValueError, RecursionError):
        fields = None
    version = fields.get("checkpoint") if isinstance(fields, dict) else None
    if type(version) is int and version > _VERSION:
        raise ValueError(f"{location} is of checkpoint version {version}; upgrade bnpg to read it")
    if version != _VERSION or not all(
        name in fields and isinstance(fields[name], kind) for name, kind in _FIELDS.items()
    ):
        hint = "delete that line to solve its game again, or name another file"
        raise ValueError(f"{location} is no saved result of a sweep; {hint}")
    return fields.pop("label"), fields
