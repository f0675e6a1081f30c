"""Runs tasks in this thread, on workers or on an executor. A failure affects only its task."""

from __future__ import annotations

import math
import queue
import threading
from collections.abc import Callable, Generator
from concurrent.futures import BrokenExecutor, CancelledError, Future
from contextlib import closing, suppress
from functools import partial
from typing import Any

from .. import _checks
from .._errors import warn, wrong_type
from .messages import Message, dispatch_message
from .protocol import POLL_SECONDS, CancelEvent, MessageQueue, Outcome, Runner, Tasks, TaskWrapper
from .workers import run_on_workers

_MAX_WORKERS = 4096


def create_runner(workers: int | None, executor: Any, *, paced: bool = False) -> Runner:
    """A runner for `workers` processes, for an `executor`, or else for this thread.

    An executor gets all tasks at once or, if it is `paced`, as it has capacity for them.
    """
    if workers is not None:
        if executor is not None:
            raise TypeError("workers makes processes of its own; give it or executor, not both")
        return partial(run_on_workers, _checks.integer(workers, "workers", 1, _MAX_WORKERS))
    if executor is None:
        return _run_in_thread
    get_capacity = partial(_get_capacity, executor) if paced else lambda: math.inf
    send_message: Callable[[Message], None] = dispatch_message
    if hasattr(executor, "get_executor"):
        # A Dask client. Tasks that look alike may be random, so each must run.
        send_message, executor = partial(_broadcast, executor), executor.get_executor(pure=False)
    if not hasattr(executor, "submit"):
        raise wrong_type("executor", "a concurrent.futures.Executor or a Dask client", executor)
    return partial(_run_on_executor, executor, get_capacity, send_message)


def run_tasks(
    tasks: Tasks, run: Runner, outgoing: MessageQueue | None = None
) -> Generator[Outcome]:
    """Run `tasks`, and raise their warnings here. Closing the generator cancels the rest."""
    cancelled = CancelEvent()
    wrapped_tasks = ((position, TaskWrapper(task, cancelled)) for position, task in tasks)
    with closing(run(wrapped_tasks, [] if outgoing is None else outgoing)) as outcomes:
        try:
            for position, reply, error in outcomes:
                result, warnings = reply or (None, [])
                for message in warnings:
                    warn(message)
                yield Outcome(position, result, error)
        finally:
            cancelled.set()


def describe_error(error: BaseException) -> str:
    """The `error` of a task, with a hint if the whole pool is broken."""
    hint = ", which fails all that waits in your pool; workers=N would replace a dead process"
    return repr(error) + (hint if isinstance(error, BrokenExecutor) else "")


def _get_capacity(executor: Any) -> float:
    """How many tasks keep `executor` busy. It may be all of them, if it does not say."""
    if hasattr(executor, "nthreads"):
        # One queued task shows an adaptive Dask cluster that it could grow.
        return float(sum(executor.nthreads().values()) + 1)
    return getattr(executor, "_max_workers", math.inf)


def _broadcast(client: Any, message: Message) -> None:
    """Send to the workers of a Dask `client` without waiting, since some may be gone."""

    def send() -> None:
        with suppress(Exception):
            client.run(dispatch_message, message, on_error="ignore")

    threading.Thread(target=send, daemon=True).start()


def _run_in_thread(tasks: Tasks, outgoing: MessageQueue) -> Generator[Outcome]:
    for position, task in tasks:
        outgoing.clear()
        try:
            outcome = Outcome(position, task(), None)
        except Exception as error:
            outcome = Outcome(position, None, error)
        yield outcome


def _run_on_executor(
    executor: Any,
    get_capacity: Callable[[], float],
    send_message: Callable[[Message], None],
    tasks: Tasks,
    outgoing: MessageQueue,
) -> Generator[Outcome]:
    finished: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()
    pending: dict[Future[Any], int] = {}
    try:
        while True:
            while outgoing:
                send_message(outgoing.pop())
            capacity = get_capacity()
            # Finished tasks are yielded first, so that they are saved while the rest are submitted.
            while len(pending) < capacity and finished.empty() and (entry := next(tasks, None)):
                position, task = entry
                try:
                    future = executor.submit(task)
                except Exception as error:
                    yield Outcome(position, None, error)
                else:
                    pending[future] = position
                    future.add_done_callback(finished.put)
            if not pending:
                return
            with suppress(queue.Empty):
                future = finished.get(timeout=POLL_SECONDS)
                task_error = CancelledError() if future.cancelled() else future.exception()
                yield Outcome(
                    pending.pop(future), None if task_error else future.result(), task_error
                )
    finally:
        for future in pending:
            future.cancel()
