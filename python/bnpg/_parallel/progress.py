"""A progress bar that works in a terminal and in a notebook."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

from .._errors import wrong_type

ProgressCallback: TypeAlias = Callable[[int, int], object]

_WIDTH = 30
_REFRESH_SECONDS = 0.1


@contextmanager
def open_progress(progress: bool | ProgressCallback | None) -> Iterator[ProgressCallback]:
    """A callback for the done and total task counts. None means a bar in a terminal or notebook."""
    if progress is None:
        progress = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    if callable(progress):
        yield progress
    elif progress is False:
        yield lambda done, total: None
    elif progress is True:
        try:
            yield _Bar()
        finally:
            print(file=sys.stderr)
    else:
        raise wrong_type("progress", "True, False or a function of done and total", progress)


class _Bar:
    def __init__(self) -> None:
        self._started = self._drawn = time.monotonic()

    def __call__(self, done: int, total: int) -> None:
        now = time.monotonic()
        if 0 < done < total and now - self._drawn < _REFRESH_SECONDS:
            return
        self._drawn = now
        bar = "#" * (_WIDTH * done // total if total else _WIDTH)
        line = f"\r[{bar:{_WIDTH}}] {done}/{total}, {now - self._started:.0f} s"
        print(line, end="", file=sys.stderr, flush=True)
