"""A process pool. Each worker holds one task at a time, so a crash loses only that task.

A `ProcessPoolExecutor` cannot tell whose task has killed a process, and so fails them all.
"""

from __future__ import annotations

import multiprocessing
import os
import pickle
import signal
import threading
import traceback
from collections.abc import Generator
from contextlib import suppress
from itertools import chain, islice
from multiprocessing.connection import Connection, wait

from .messages import Message, dispatch_message
from .protocol import POLL_SECONDS, MessageQueue, Outcome, Task, Tasks

# The time for a worker to exit normally, which flushes its output.
_EXIT_TIMEOUT_SECONDS = 1.0


def run_on_workers(count: int, tasks: Tasks, outgoing: MessageQueue) -> Generator[Outcome]:
    """Run `tasks` on at most `count` processes, none of which outlives the generator."""
    first = list(islice(tasks, count))
    tasks = chain(first, tasks)
    workers: list[_Worker] = []
    try:
        # They start concurrently, since each may take seconds to import the main module.
        workers.extend(_Worker() for _ in first)
        while True:
            while outgoing:
                message = outgoing.pop()
                for worker in workers:
                    worker.send_message(message)
            for worker in workers:
                while worker.position is None and (entry := next(tasks, None)):
                    if rejection := worker.submit(*entry):
                        yield rejection
            busy = [worker for worker in workers if worker.position is not None]
            if not busy:
                return
            wait([worker.pipe for worker in busy], POLL_SECONDS)
            for worker in busy:
                if outcome := worker.poll_outcome():
                    yield outcome
    finally:
        for worker in workers:
            worker.request_exit()
        for worker in workers:
            worker.close()


class _Worker:
    """A process, which is replaced if it has died, and the `position` of the task that it holds."""

    def __init__(self) -> None:
        self.position: int | None = None
        self._start()

    def _start(self) -> None:
        self.pipe, child_pipe = multiprocessing.Pipe()
        child_message_pipe, self._message_pipe = multiprocessing.Pipe(duplex=False)
        ends = (child_pipe, child_message_pipe)
        self._process = multiprocessing.Process(target=_serve, args=ends, name="bnpg worker")
        self._is_ready = False
        with child_pipe, child_message_pipe:
            self._process.start()

    def submit(self, position: int, task: Task) -> Outcome | None:
        """Send `task`. Return a failed outcome if it cannot be pickled."""
        try:
            payload = pickle.dumps(task)
        except Exception as error:
            hint = "define functions at the top of a module, and bind them by functools.partial"
            return Outcome(position, None, TypeError(f"a worker gets a pickle ({error}); {hint}"))
        if self._is_ready and not self._process.is_alive():
            self.close()
            self._start()
        self._await_start()
        self.position = position
        # If the worker has died, `poll_outcome` reports it.
        with suppress(OSError):
            self.pipe.send_bytes(payload)
        return None

    def send_message(self, message: Message) -> None:
        """Send `message` to its task, if it has one."""
        if self.position is not None:
            with suppress(OSError):
                self._message_pipe.send(message)

    def poll_outcome(self) -> Outcome | None:
        """The outcome of its task, if that has finished."""
        is_alive = self._process.is_alive()
        if self.position is None or (is_alive and not self.pipe.poll()):
            return None
        payload = self._receive()
        position, self.position = self.position, None
        if payload is None:
            return Outcome(position, None, ChildProcessError(f"the worker {self._join()}"))
        try:
            result, error, trace = pickle.loads(payload)
        except Exception as unpickling_error:
            return Outcome(position, None, unpickling_error)
        if error is not None:
            error.__cause__ = RuntimeError(f"in the worker:\n{trace}")
        return Outcome(position, result, error)

    def request_exit(self) -> None:
        """Let an idle process end, and kill any other."""
        if self.position is None and self._is_ready:
            with suppress(OSError):
                self.pipe.send_bytes(b"")
        else:
            self._process.kill()

    def close(self) -> None:
        """Wait for the end of the process."""
        self._join()
        self.pipe.close()
        self._message_pipe.close()

    def _await_start(self) -> None:
        if not self._is_ready:
            wait([self.pipe])
            if self._receive() is None:
                raise RuntimeError(
                    f"a worker {self._join()} as it started; in a script, put the call under "
                    '`if __name__ == "__main__":`'
                )
            self._is_ready = True

    def _receive(self) -> bytes | None:
        # A child of a dead worker may hold the pipe open, so this must not wait for its end.
        with suppress(EOFError, OSError):
            return self.pipe.recv_bytes() if self.pipe.poll() else None
        return None

    def _join(self) -> str:
        """Wait for the process to exit, and describe how it did."""
        self._process.join(_EXIT_TIMEOUT_SECONDS)
        self._process.kill()
        self._process.join()
        code = self._process.exitcode or 0
        if code >= 0:
            return f"ended with exit code {code}"
        hint = "; if memory ran out, lower memory_limit or workers"
        return f"died of signal {-code} ({signal.strsignal(-code)}){hint}"


def _serve(pipe: Connection, message_pipe: Connection) -> None:
    """The main loop of a worker. The parent handles Ctrl-C."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    threading.Thread(target=_forward_messages, args=(message_pipe,), daemon=True).start()
    with suppress(EOFError, OSError):
        pipe.send_bytes(b"ready")
        while payload := pipe.recv_bytes():
            pipe.send_bytes(_run_pickled_task(payload))


def _run_pickled_task(payload: bytes) -> bytes:
    try:
        return pickle.dumps((pickle.loads(payload)(), None, None))
    except Exception as error:
        trace = traceback.format_exc()
        with suppress(Exception):
            return pickle.dumps((None, pickle.loads(pickle.dumps(error)), trace))
        return pickle.dumps((None, RuntimeError(repr(error)), trace))


def _forward_messages(message_pipe: Connection) -> None:
    """Dispatch messages, ignoring errors: the parent would block if the pipe were not drained."""
    with suppress(EOFError, OSError):
        while payload := message_pipe.recv_bytes():
            with suppress(Exception):
                dispatch_message(pickle.loads(payload))


def _exit_with_parent() -> None:
    """A parent that is killed cannot stop its workers, whose searches might never end."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
