"""One hard game, as disjoint cases that the library chooses and merges."""

from __future__ import annotations

import json
import time
import uuid
from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from .. import _checks, _jobs, _keywords, _native
from .._errors import warn, wrong_type
from .._game import Game
from .._keywords import Request
from .._results.answer import Answer
from .._results.count import Count
from .messages import Message, subscribe
from .progress import ProgressCallback, open_progress
from .protocol import MessageQueue, Runner, Task
from .tasks import create_runner, describe_error, run_tasks

if TYPE_CHECKING:
    from typing_extensions import Unpack

R = TypeVar("R", Answer, Count)

_MAX_CASES = 100_000
# Long enough for an easy game and for a good profile of a hard one, while the workers stand idle.
_HEAD_START_SECONDS = 0.5


def solve_in_cases(
    game: Game,
    problem: str,
    *,
    cases: int,
    workers: int | None = None,
    executor: Any = None,
    head_start: float = _HEAD_START_SECONDS,
    progress: bool | ProgressCallback | None = None,
    **options: Unpack[_keywords.QuestionOptions],
) -> Answer:
    """As `game.solve`, in up to `cases` cases on `workers`, an executor or a Dask client.

    The whole game is tried here first, for `head_start` seconds, and is split only if that leaves
    it open. Each case then seeks only what beats the best profile so far.

    The limits apply to each case. If one is lost or stopped, the bound still holds, and the status
    is proved only if the others prove it. The first equilibrium ends a search for "psne".
    """
    problem = _checks.string(problem, "problem")
    request = _check_type(game)._request(options, _keywords.QuestionOptions, problem=problem)
    run = create_runner(workers, executor, paced=problem != "psne")
    return _OptimizationSplit(game, request).solve(cases, head_start, run, progress)


def count_in_cases(
    game: Game,
    *,
    cases: int,
    workers: int | None = None,
    executor: Any = None,
    head_start: float = _HEAD_START_SECONDS,
    progress: bool | ProgressCallback | None = None,
    **options: Unpack[_keywords.CountOptions],
) -> Count:
    """As `solve_in_cases`, for `game.count`. A lost case leaves a lower and an upper bound."""
    request = _check_type(game)._request(options, _keywords.CountOptions)
    return _CountSplit(game, request).solve(
        cases, head_start, create_runner(workers, executor), progress
    )


class _Split(Generic[R]):
    """A question, and the records of the library's results for its cases."""

    command: str
    result: type[R]

    def __init__(self, game: Game, request: Request) -> None:
        self._subject, self._request, self._started = game._subject, request, time.monotonic()
        # The record of the unsplit question, from the head start.
        self._head_start_record: str | None = None
        self._cases: _native.Cases | None = None
        self._records: list[str | None] = []
        self._outgoing: MessageQueue = []

    def solve(
        self,
        max_cases: int,
        head_start: float,
        run: Runner,
        progress: bool | ProgressCallback | None,
    ) -> R:
        """The result of the head start if that is proved, and else that of the cases."""
        max_cases = _checks.integer(max_cases, "cases", 1, _MAX_CASES)
        if _checks.real(head_start, "head_start") < 0:
            raise ValueError("head_start must be 0 seconds or more")
        with open_progress(progress) as report_progress:
            if head_start:
                job = self._subject.start(self.command, self._request)
                first = _jobs.finish(job, self._store_head_start, seconds=head_start)
                if first.proved:
                    report_progress(1, 1)
                    return first
            try:
                return self._solve_cases(max_cases, run, report_progress)
            except KeyboardInterrupt as interrupt:
                vars(interrupt)["partial"] = self._get_partial()
                raise

    def _solve_cases(self, max_cases: int, run: Runner, report_progress: ProgressCallback) -> R:
        cases = _jobs.run(_native.split, self._subject.native, json.dumps(self._request), max_cases)
        fixed_actions, errors = cases.fixed_actions(), []
        self._records, self._cases = [None] * len(fixed_actions), cases
        report_progress(0, len(fixed_actions))
        with closing(run_tasks(self._iter_tasks(fixed_actions), run, self._outgoing)) as outcomes:
            for done, (position, reply, error) in enumerate(outcomes, 1):
                # The library rejects the question itself, so every other case would fail too.
                if isinstance(error, ValueError):
                    raise error
                if error:
                    errors.append(error)
                is_improved = not error and self._record_reply(position, reply)
                report_progress(done, len(fixed_actions))
                if is_improved and (merged := self._merge(cases)).proved:
                    return merged
        if errors:
            lost = f"{len(errors)} of {len(fixed_actions)} cases were lost"
            warn(f"{lost}: {describe_error(errors[0])}", RuntimeWarning)
        return self._merge(cases)

    def _iter_tasks(
        self, fixed_actions: Iterable[tuple[list[int], list[int]]]
    ) -> Iterator[tuple[int, Task]]:
        for position, (invest, abstain) in enumerate(fixed_actions):
            case = self._request | {"invest": invest, "abstain": abstain}
            yield position, self._create_task(json.dumps(case))

    def _store_head_start(self, record: str) -> R:
        self._head_start_record = record
        return self._decode(record)

    def _get_partial(self) -> R | None:
        if self._cases is not None:
            return self._merge(self._cases)
        return None if self._head_start_record is None else self._decode(self._head_start_record)

    def _decode(self, record: str) -> R:
        seconds = time.monotonic() - self._started
        return self.result(self._subject, self._request, json.loads(record) | {"seconds": seconds})

    def _create_task(self, case: str) -> Task:
        """The task that solves the request for `case`."""
        raise NotImplementedError

    def _record_reply(self, position: int, reply: Any) -> bool:
        """Record the `reply` of a task. Return whether it improves the incumbent."""
        raise NotImplementedError

    def _merge(self, cases: _native.Cases) -> R:
        raise NotImplementedError


class _OptimizationSplit(_Split[Answer]):
    command, result = "solve", Answer

    def __init__(self, game: Game, request: Request) -> None:
        super().__init__(game, request)
        self._full_request, self._topic = json.dumps(request), uuid.uuid4().hex

    @cached_property
    def _best(self) -> _native.Best:
        return _native.Best(self._subject.native, self._full_request, self._head_start_record)

    def _create_task(self, case: str) -> Task:
        incumbent = Message(self._topic, self._best.record())
        return partial(_solve, self._subject.native, self._full_request, case, incumbent)

    def _record_reply(self, position: int, reply: tuple[str, str]) -> bool:
        self._records[position], best = reply
        if is_better := self._best.offer(best):
            self._outgoing.append(Message(self._topic, best))
        return is_better

    def _merge(self, cases: _native.Cases) -> Answer:
        return self._decode(cases.merge(self._best, self._records))


class _CountSplit(_Split[Count]):
    command, result = "count", Count

    def _create_task(self, case: str) -> Task:
        return partial(_count, self._subject.native, case)

    def _record_reply(self, position: int, reply: str) -> bool:
        self._records[position] = reply
        return False

    def _merge(self, cases: _native.Cases) -> Count:
        return self._decode(cases.merge_counts(self._records))


def _solve(game: _native.Game, full_request: str, case: str, incumbent: Message) -> tuple[str, str]:
    """The records of the answer to a `case`, and of the best answer to `full_request`."""
    best = _native.Best(game, full_request, incumbent.text)
    with subscribe(incumbent.topic, best.offer):
        return _jobs.run(best.solve, case), best.record()


def _count(game: _native.Game, case: str) -> object:
    return _jobs.run(_native.ask, game, "count", case)


def _check_type(game: Game) -> Game:
    if not isinstance(game, Game):
        raise wrong_type("game", "a Game", game)
    return game
