"""Waits for a native job without the GIL, handling Ctrl-C, log records and progress events."""

from __future__ import annotations

import ctypes
import logging
import time
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, field
from fractions import Fraction
from threading import Event
from typing import Any, TypeAlias, TypeVar

from . import _native
from ._errors import warn
from ._numbers import optional

T = TypeVar("T")

_POLL_MILLISECONDS = 50
# How long Ctrl-C waits for the best answer so far.
_GRACE_SECONDS = 0.5
# The part of the library whose warnings are about the user's input.
_INPUT_LOGGER = "bnpg.io.export"
# The parameter of mallopt, from glibc's malloc.h.
_M_ARENA_MAX = -8

_log = logging.getLogger("bnpg")


@dataclass(frozen=True)
class Progress:
    """How far a search has come: the best value so far, and a bound that no profile beats."""

    question: str
    value: Fraction | None
    bound: Fraction | None
    seconds: float


Observer: TypeAlias = Callable[[Progress], object]


@dataclass
class TaskContext:
    """The context of a task that runs for another thread or process, which gets its warnings."""

    cancelled: Event
    warnings: list[str] = field(default_factory=list)


TASK_CONTEXT: ContextVar[TaskContext | None] = ContextVar("task_context", default=None)


def warn_of_input(message: str) -> None:
    """Warn the user, wherever this runs."""
    if context := TASK_CONTEXT.get():
        context.warnings.append(message)
    else:
        warn(message)


def limit_malloc_arenas() -> None:
    """Under RLIMIT_AS, keep glibc's per-thread arenas from exhausting the address space."""
    if arena_count := _native.max_malloc_arena_count():
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, arena_count)


def start(function: Callable[..., _native.Job], *arguments: object) -> _native.Job:
    """Start a job that logs at the level of the `bnpg` logger."""
    _native.set_log_level(_log.getEffectiveLevel())
    limit_malloc_arenas()
    return function(*arguments)


def wait_for_event(
    job: _native.Job, progress: Observer | None = None, seconds: float | None = None
) -> tuple[str, Any]:
    """The next "profile" of `job` or, when it is "done", its result.

    It is stopped after `seconds`. Unlike a time limit, that does not change its strategy.
    """
    context, deadline = TASK_CONTEXT.get(), None if seconds is None else time.monotonic() + seconds
    while True:
        if (context and context.cancelled.is_set()) or (deadline and time.monotonic() >= deadline):
            job.stop()
        match job.wait(_POLL_MILLISECONDS):
            case (kind, content):
                return kind, content
            case ("log", logging.WARNING, target, message) if target.startswith(_INPUT_LOGGER):
                warn_of_input(message)
            case ("log", level, _, message):
                _log.log(level, "%s", message)
            case ("progress", question, value, bound, elapsed) if progress:
                if progress(Progress(question, optional(value), optional(bound), elapsed)) is True:
                    job.stop()


def finish(
    job: _native.Job,
    decode: Callable[[Any], T],
    progress: Observer | None = None,
    seconds: float | None = None,
) -> T:
    """The decoded result of `job`. On Ctrl-C, the exception's `partial` is the best so far."""
    try:
        return decode(wait_for_event(job, progress, seconds)[1])
    except KeyboardInterrupt as interrupt:
        job.stop()
        vars(interrupt)["partial"] = _collect_partial(job, decode)
        raise
    finally:
        job.stop()


def run(function: Callable[..., _native.Job], *arguments: object) -> Any:
    """The result of a job that has none until it ends."""
    job = start(function, *arguments)
    try:
        return wait_for_event(job)[1]
    except KeyboardInterrupt as interrupt:
        vars(interrupt)["partial"] = None
        raise
    finally:
        job.stop()


def _collect_partial(job: _native.Job, decode: Callable[[Any], T]) -> T | None:
    deadline = time.monotonic() + _GRACE_SECONDS
    while time.monotonic() < deadline:
        try:
            event = job.wait(_POLL_MILLISECONDS)
        except (ValueError, RuntimeError):
            return None
        if event and event[0] == "done":
            return decode(event[1])
    return None
