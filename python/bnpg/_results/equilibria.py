"""Equilibria one by one."""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Iterator
from typing import Any

from .. import _display, _jobs, _native
from .._keywords import Request
from .._players import Node
from .._subject import Subject
from .base import Status

# The equilibria are kept for Ctrl-C up to about this many bytes, so that a long list stays lazy.
_MAX_BYTES_KEPT = 2**26
_HINT = "give each reader a call of its own, or share list(iterator)"


class Equilibria(Iterator[frozenset[Node]]):
    """An iterator over the investors of each equilibrium. The search runs only a little ahead.

    `status` is None until the end. Then it is "optimal" after the last equilibrium, "none" if there
    is none, "found" at the limit, and "feasible" or "unknown" if the search was stopped. The time
    limit counts from the call, whether or not the iterator is read.

    One thread at a time may read it, in the process that made it. Ctrl-C raises KeyboardInterrupt,
    whose `partial` lists the equilibria so far, or the first 64 MiB of them.
    """

    def __init__(self, subject: Subject, command: str, request: Request, limit: int | None) -> None:
        self.status: Status | None = None
        self._nodes = subject.players.nodes
        self._search: _Search | None = None
        if limit == 0:
            self.close()
        else:
            self._search = _Search(subject.start(command, request | {"limit": limit}))

    def __next__(self) -> frozenset[Node]:
        search = self._search
        if search is None:
            raise StopIteration
        if search.process != os.getpid():
            raise RuntimeError(f"this iterator was opened before a fork; {_HINT}")
        if not search.reader.acquire(blocking=False):
            raise RuntimeError(f"another thread is reading this iterator; {_HINT}")
        try:
            # The thread before this one may have read the end.
            if self._search is None:
                raise StopIteration
            kind, content = _jobs.wait_for_event(search.job)
            if kind == "profile":
                return search.keep(frozenset(map(self._nodes.__getitem__, content)))
            self.status, self._search = content, None
        except BaseException as error:
            self.close()
            if isinstance(error, KeyboardInterrupt):
                vars(error)["partial"] = search.kept
            raise
        finally:
            search.reader.release()
        raise StopIteration

    def close(self) -> None:
        """End the search, as dropping the iterator does."""
        if search := self._search:
            search.job.stop()
        self._search = None
        self.status = self.status or ("feasible" if search and search.kept else "unknown")

    def to_frame(self) -> Any:
        """The rest as a pandas DataFrame, with a row for each equilibrium and a column a player."""
        rows = [{node: node in investors for node in self._nodes} for investors in list(self)]
        return _display.create_frame("equilibrium", range(len(rows)), rows, exact=False)

    def __repr__(self) -> str:
        return _display.format_repr("Equilibria", {"status": self.status or "running"})


class _Search:
    """The job behind an open iterator. It runs on a thread, which no other process has."""

    def __init__(self, job: _native.Job) -> None:
        self.job, self.process, self.reader = job, os.getpid(), threading.Lock()
        self.kept: list[frozenset[Node]] = []
        self._remaining_bytes = _MAX_BYTES_KEPT

    def keep(self, investors: frozenset[Node]) -> frozenset[Node]:
        if self._remaining_bytes > 0:
            self.kept.append(investors)
            self._remaining_bytes -= sys.getsizeof(investors)
        return investors

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError(f"an open iterator cannot be copied or pickled; {_HINT}")
