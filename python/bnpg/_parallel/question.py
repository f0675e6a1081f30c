"""A sweep's question, solved for one game on a worker or found in a checkpoint."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, TypeAlias

from .. import _checks, _keywords, _native
from .._errors import Unsupported, wrong_type
from .._files import read
from .._game import Game
from .._keywords import Path
from .._results.base import PROVED
from .checkpoint import Entry
from .serialization import decode_result, encode_result

GameSource: TypeAlias = Game | Path | Callable[[], Game]

# The keywords that mean something only for a given game.
_GAME_SPECIFIC_KEYWORDS = ("invest", "abstain", "force_invest", "force_abstain", "decomposition")
# The default memory limit of a process without a cap. An entry stores it as null.
_UNCAPPED_MEMORY_LIMIT = 2 << 30


class Reply(NamedTuple):
    """A game's result, any new `entry` for the checkpoint, and any `warning` for the user."""

    result: Any
    entry: Entry | None = None
    warning: str | None = None


class Identity(NamedTuple):
    """What a saved entry must match. Computing it serializes the whole game."""

    # The hash to store, followed by those that earlier releases stored for the same game.
    game_hashes: list[str]
    question: dict[str, Any]
    limits: dict[str, Any]

    def matches(self, entry: Entry) -> bool:
        """Whether `entry` is for the same game and question, under any limits."""
        return entry["game"] in self.game_hashes and entry["question"] == self.question


class Question:
    """A problem with its options, or a function. Invalid options raise on construction."""

    def __init__(
        self,
        problem: str | Callable[[Game], object],
        options: Mapping[str, Any],
        checkpoint_key: str | None,
    ) -> None:
        self._problem = problem
        # An iterator would serve the first game only.
        self._options = {
            name: list(value) if isinstance(value, Iterator) else value
            for name, value in options.items()
        }
        if not callable(problem):
            self._name: dict[str, object] = {"problem": _checks.string(problem, "problem")}
            self._validate_options()
        elif options:
            raise TypeError(f"a function takes no {', '.join(options)}; set them inside it")
        else:
            self._name = {"checkpoint_key": checkpoint_key}

    def ask(self, source: GameSource) -> Reply:
        """The result, for a sweep without a checkpoint."""
        return Reply(self._solve(_load_game(source)))

    def find_saved(
        self, game: Game, saved: Sequence[Entry]
    ) -> tuple[Reply | None, Identity | None]:
        """The `saved` result of `game` if there is one, and its identity if that was computed."""
        # If the options are invalid for this game, the error is raised when it is solved.
        with suppress(ValueError, TypeError):
            if saved:
                identity = self._compute_identity(game)
                return self._find_saved_reply(game, identity, saved), identity
        return None, None

    def resume(
        self, source: GameSource, saved: Sequence[Entry], identity: Identity | None
    ) -> Reply:
        """The `saved` result, or else a new one with its entry. `identity` is from `find_saved`."""
        game = _load_game(source)
        identity = identity or self._compute_identity(game)
        if reply := self._find_saved_reply(game, identity, saved):
            return reply
        entry, warning = self._create_entry(identity), None
        if saved and not any(map(identity.matches, saved)):
            warning = "has another game or question under some labels, so those are solved anew"
        result = self._solve(game)
        try:
            entry["result"] = encode_result(result, game._subject)
        except TypeError as error:
            hint = "return numbers, text or the game's own results, in lists, sets and dicts"
            return Reply(result, None, f"cannot keep {error}; {hint}")
        return Reply(result, entry, warning)

    def _validate_options(self) -> None:
        _keywords.request(self._options, _keywords.SweepOptions)
        general = {
            name: value
            for name, value in self._options.items()
            if name not in _GAME_SPECIFIC_KEYWORDS
        }
        with suppress(Unsupported):
            self._solve(Game.from_edges([]), general)

    def _solve(self, game: Game, options: Mapping[str, Any] | None = None) -> object:
        problem, options = self._problem, self._options if options is None else options
        if callable(problem):
            return problem(game)
        if problem == "count":
            return game.count(**options)
        return game.report(**options) if problem == "report" else game.solve(problem, **options)

    def _compute_identity(self, game: Game) -> Identity:
        request = game._request(self._options, _keywords.SweepOptions)
        limits = {name: request.pop(name, None) for name in _keywords.Limits.__annotations__}
        # Each list is a set of players or of techniques.
        asked = {
            name: sorted(value) if isinstance(value, list) else value
            for name, value in request.items()
        }
        if callable(self._problem):
            # A function can tell the player 7 from "7", which the game file cannot.
            asked["players"] = _hash_text(ascii(list(game.players)))
        return Identity(_hash_game(game), self._name | asked, limits)

    def _create_entry(self, identity: Identity) -> Entry:
        """An entry without a result, with the memory limit that applies in this process."""
        limits = dict(identity.limits)
        if limits["memory_limit"] is None and not callable(self._problem):
            default = _native.default_memory_limit()
            limits["memory_limit"] = None if default == _UNCAPPED_MEMORY_LIMIT else default
        return Entry(
            game=identity.game_hashes[0], question=identity.question, limits=limits, result=None
        )

    def _find_saved_reply(
        self, game: Game, identity: Identity, saved: Sequence[Entry]
    ) -> Reply | None:
        """A proved result is valid under any limits, and a stopped one only under its own."""
        limits = self._create_entry(identity)["limits"]
        for entry in filter(identity.matches, reversed(saved)):
            # An entry that cannot be decoded is solved again.
            with suppress(LookupError, TypeError, ValueError, AttributeError):
                result = decode_result(entry["result"], game._subject)
                if getattr(result, "status", None) in PROVED or entry["limits"] == limits:
                    return Reply(result)
        return None


def _hash_game(game: Game) -> list[str]:
    """The hashes of the game file under each version number, the current one first.

    Earlier releases wrote the same text under the oldest version that could express the game.
    """
    text = game.write(format="json")
    return [
        _hash_text(text.replace('"version": 3', f'"version": {version}', 1))
        for version in (3, 2, 1)
    ]


def _hash_text(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _load_game(source: GameSource) -> Game:
    game = read(source) if isinstance(source, (str, os.PathLike)) else source
    game = game() if callable(game) else game
    if not isinstance(game, Game):
        raise wrong_type("each game", "a Game, a path or a function that makes a Game", game)
    return game
