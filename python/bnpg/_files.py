"""Games and networks from files, in every format that the command reads."""

from __future__ import annotations

import json
import os
from typing import TYPE_CHECKING, Any

from . import _checks, _jobs, _keywords, _native, _numbers, _payoffs
from ._game import Game
from ._keywords import Path, Reading
from ._network import Network
from ._payoffs import Payoffs
from ._payoffs.values import format_payoff
from ._players import Players
from ._sources.found import Found, parse_summary

if TYPE_CHECKING:
    from typing_extensions import Unpack


class _ReadingPayoffs(Reading, Payoffs, total=False):
    pass


def read(path: Path, **settings: Unpack[_ReadingPayoffs]) -> Game:
    """The game in a file, whose format is recognised by content. Its players are strings.

    The keywords are the command line's options for reading, and the payoffs that `Game` takes.
    A family, a number or the path of a `players` table act as on the command line. Payoffs of the
    other forms replace the file's.
    """
    reading, given = _keywords.split_keywords(settings, Reading, Payoffs)
    given = {name: value for name, value in given.items() if value is not None}
    request = _keywords.request(reading, Reading)
    has_cli_form = all(_has_cli_form(name, value) for name, value in given.items())
    has_file = _has_cli_form("players", given.get("players"))
    for name in [
        key for key in given if has_cli_form or (has_file and key in ("players", "add_isolates"))
    ]:
        request[name] = _to_cli_form(name, given.pop(name))
    native, network = _open(path, request, "game" if has_cli_form else "either")
    if not isinstance(native, _native.Game):
        return Game(network, **given)
    if given:
        subject = _payoffs.subject(network, given, native)
        return Game._from_parts(subject.native, subject.players, network.read_summary)
    return Game._from_parts(native, network._players, network.read_summary)


def read_network(path: Path, **settings: Unpack[Reading]) -> Network:
    """The network in a file, as `read` finds it."""
    return _open(path, _keywords.request(settings, Reading), "network")[1]


def _open(path: Path, request: _keywords.Request, input_kind: str) -> tuple[Any, Network]:
    """The library's game or network, and the network."""
    read, text, excluded_ids = _jobs.run(
        _native.read, _checks.path(path, "path"), json.dumps(request), input_kind
    )
    native = read.network() if isinstance(read, _native.Game) else read
    ids = native.ids()
    return read, Network._from_parts(
        Found(
            native,
            Players(ids, ids),
            {},
            excluded_ids,
            request.get("group_by"),
            parse_summary(text, os.fsdecode(path)),
        )
    )


def _has_cli_form(name: str, value: object) -> bool:
    """Whether the command line has this form too."""
    if name == "players":
        return isinstance(value, (str, os.PathLike))
    return isinstance(value, str) or _numbers.is_number(value)


def _to_cli_form(name: str, value: object) -> object:
    if name == "add_isolates":
        return _checks.flag(value, name)
    return _checks.path(value, name) if name == "players" else format_payoff(name, value, name)
