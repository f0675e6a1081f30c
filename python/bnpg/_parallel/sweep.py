"""One question for many games."""

from __future__ import annotations

from collections.abc import Callable, Generator, Hashable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from .. import _checks, _display, _keywords
from .._errors import warn, wrong_type
from .._game import Game
from .._keywords import Path
from .._results.base import GameResult, Result
from .checkpoint import Checkpoint
from .progress import ProgressCallback, open_progress
from .protocol import Outcome, Runner
from .question import GameSource, Question
from .tasks import create_runner, describe_error, run_tasks

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Failure:
    """The entry of a sweep for an invalid game, or for one whose worker was lost."""

    error: BaseException
    status: str = "error"

    def summary(self) -> dict[str, Any]:
        """The status and the error."""
        return {"status": self.status, "error": f"{type(self.error).__name__}: {self.error}"}


class Sweep(Sequence[Any]):
    """A result or a `Failure` for each game, in the games' order."""

    def __init__(self, labels: Sequence[Hashable], results: Sequence[Any]) -> None:
        self._labels = labels
        self._results = results

    def __getitem__(self, position: int | slice) -> Any:
        return self._results[position]

    def __len__(self) -> int:
        return len(self._results)

    def items(self) -> Iterator[tuple[Hashable, Any]]:
        """Each game's label with its result. The label is its key, or else its position."""
        return zip(self._labels, self._results, strict=True)

    @property
    def failures(self) -> dict[Hashable, BaseException]:
        """The error of each game that failed, by label."""
        return {
            label: result.error for label, result in self.items() if isinstance(result, Failure)
        }

    def to_frame(self, *, names: Sequence[str] | None = None, exact: bool = False) -> Any:
        """A pandas DataFrame with a row for each game. `names` name the parts of tuple labels."""
        frame = _display.create_frame("game", self._labels, self._rows(), exact)
        if names is not None:
            import pandas

            frame.index = pandas.MultiIndex.from_tuples(self._labels, names=names)
        return frame

    def _rows(self) -> list[_display.Row]:
        def row(result: object) -> _display.Row:
            if isinstance(result, (Result, Failure)):
                return result.summary()
            return result if isinstance(result, Mapping) else {"result": result}

        return [row(result) for result in self._results]

    def __repr__(self) -> str:
        return _display.format_repr("Sweep", {"games": len(self), "failures": len(self.failures)})

    def _repr_html_(self) -> str:
        return _display.format_table(self._labels, self._rows())


def solve_many(
    games: Iterable[GameSource] | Mapping[Any, GameSource],
    problem: str | Callable[[Game], object],
    *,
    workers: int | None = None,
    executor: Any = None,
    checkpoint: Path | None = None,
    checkpoint_key: str | None = None,
    progress: bool | ProgressCallback | None = None,
    **options: Unpack[_keywords.SweepOptions],
) -> Sweep:
    """Put `problem` to every game: on `workers`, an executor or a Dask client, or in this thread.

    A game is a `Game`, a path, or a function that makes one on the worker; a mapping labels them.
    `problem` is one of `Game.solve`, "count", "report", or any function of a game. The `options`,
    the time limit among them, apply to each game.

    A game that fails gives a `Failure` and the sweep carries on. So does a game that kills one of
    the `workers`, which is replaced. A ProcessPoolExecutor that loses a process fails every
    game that it has not finished.

    Each result is appended to the file `checkpoint` as it comes. A later call takes from there the
    results whose label, game and question are the same, and solves the rest. If `problem` is a
    function, `checkpoint_key` identifies it: change that string whenever the function, or anything
    that it reads, changes.

    `progress` turns the bar on or off, or is called with the games done and their total. Ctrl-C
    raises KeyboardInterrupt, whose `partial` is the sweep so far.
    """
    if isinstance(games, (str, Game)) or not isinstance(games, Iterable):
        raise wrong_type("games", "a list or a mapping of games", games)
    labelled = dict(games) if isinstance(games, Mapping) else dict(enumerate(games))
    labels, sources = list(labelled), list(labelled.values())
    if checkpoint_key is not None and not isinstance(checkpoint_key, str):
        raise wrong_type("checkpoint_key", "a string", checkpoint_key)
    if checkpoint is not None and callable(problem) and not checkpoint_key:
        raise ValueError(
            'a checkpoint of a function needs a non-empty checkpoint_key, such as "v1"; change it '
            "whenever the function or anything that it reads changes"
        )
    question, run = Question(problem, options, checkpoint_key), create_runner(workers, executor)
    if checkpoint is None:
        outcomes = run_tasks(enumerate(partial(question.ask, source) for source in sources), run)
    else:
        outcomes = _run_with_checkpoint(
            _checks.path(checkpoint, "checkpoint"), labelled, question, run
        )
    results: list[Any] = [Failure(CancelledError("the sweep was interrupted"))] * len(sources)
    sweep = Sweep(labels, results)
    try:
        with closing(outcomes), open_progress(progress) as report_progress:
            report_progress(0, len(sources))
            for done, (position, reply, error) in enumerate(outcomes, 1):
                source = sources[position]
                if error:
                    results[position] = Failure(error)
                elif isinstance(source, Game) and isinstance(problem, str):
                    results[position] = _rebind_to_game(reply.result, source)
                else:
                    results[position] = reply.result
                report_progress(done, len(sources))
    except KeyboardInterrupt as interrupt:
        vars(interrupt)["partial"] = sweep
        raise
    if failures := sweep.failures:
        label, first = next(iter(failures.items()))
        message = f"{len(failures)} of {len(sweep)} games failed, first {label!r}"
        warn(f"{message}: {describe_error(first)}; see the sweep's failures", RuntimeWarning)
    return sweep


def _run_with_checkpoint(
    path: str, games: Mapping[Any, GameSource], question: Question, run: Runner
) -> Generator[Outcome]:
    """The outcomes from the checkpoint at `path`, and then the others, each once it is saved."""
    labels, tasks, warned = list(games), [], set()
    with closing(Checkpoint(path)) as checkpoint:
        for position, (label, source) in enumerate(games.items()):
            saved = checkpoint.entries(label)
            # Any other source is made, and so recognised, only on its worker.
            reply, identity = (
                question.find_saved(source, saved) if isinstance(source, Game) else (None, None)
            )
            if reply:
                yield Outcome(position, reply, None)
            else:
                tasks.append((position, partial(question.resume, source, saved, identity)))
        with closing(run_tasks(iter(tasks), run)) as outcomes:
            for outcome in outcomes:
                label, reply = labels[outcome.position], outcome.result
                if reply and reply.entry:
                    checkpoint.add(label, reply.entry)
                if reply and reply.warning and reply.warning not in warned:
                    warned.add(reply.warning)
                    warn(f"at game {label!r}: {path} {reply.warning}", RuntimeWarning)
                yield outcome


def _rebind_to_game(result: GameResult, game: Game) -> GameResult:
    """`result` in terms of the caller's own nodes, and not of a worker's copies."""
    return type(result)(game._subject, result._request, result._record)
