"""The types that pass between a scheduler and its workers."""

from __future__ import annotations

import threading
from collections.abc import Callable, Generator, Iterator
from typing import Any, NamedTuple, TypeAlias

from .._jobs import TASK_CONTEXT, TaskContext
from .messages import Message

# On some platforms, Ctrl-C does not interrupt a wait without a timeout.
POLL_SECONDS = 0.2

Task: TypeAlias = Callable[[], object]
# Tasks with their positions. Each is taken only when it is about to be sent.
Tasks: TypeAlias = Iterator[tuple[int, Task]]
MessageQueue: TypeAlias = list[Message]


class Outcome(NamedTuple):
    """The result or the error of the task at `position`."""

    position: int
    result: Any
    error: BaseException | None


# Runs tasks and yields their outcomes as they arrive. Between outcomes it sends the queued messages
# to the tasks that it can reach. Closing the generator cancels the rest.
Runner: TypeAlias = Callable[[Tasks, MessageQueue], Generator[Outcome, None, None]]


class CancelEvent(threading.Event):
    """Cancels the searches in this process. A pickled copy is a new event that is never set."""

    def __reduce__(self) -> tuple[Any, ...]:
        return CancelEvent, ()


class TaskWrapper:
    """Runs a task and returns its warnings too. As one object, it is pickled as a unit."""

    def __init__(self, task: Task, cancelled: CancelEvent) -> None:
        self._task = task
        self._cancelled = cancelled

    def __call__(self) -> tuple[object, list[str]]:
        context = TaskContext(self._cancelled)
        token = TASK_CONTEXT.set(context)
        try:
            return self._task(), context.warnings
        finally:
            TASK_CONTEXT.reset(token)
