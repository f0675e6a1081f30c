"""The keywords that calls share. Each is declared once, with its type and its check at run time."""

import difflib
import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import partial
from typing import Annotated, Any, Literal, TypeAlias, TypedDict

from . import _checks as check
from . import _numbers
from ._errors import wrong_type
from ._jobs import Observer
from ._players import Node, Players

Path: TypeAlias = str | os.PathLike[str]
# Keywords that have been checked, with players by position: what the library takes, as JSON.
Request: TypeAlias = dict[str, Any]
Positions: TypeAlias = Mapping[Any, Iterable[float]]

Flag: TypeAlias = Annotated[bool, check.flag]
OptionalFlag: TypeAlias = Annotated[bool | None, check.flag]
String: TypeAlias = Annotated[str | None, check.string]
Integer: TypeAlias = Annotated[int | None, check.integer]
Seconds: TypeAlias = Annotated[float | None, check.seconds]
Size: TypeAlias = Annotated[int | str | None, check.size]
Seed: TypeAlias = Annotated[int, partial(check.integer, maximum=2**64 - 1)]
Column: TypeAlias = Annotated[str | int | None, check.column]
ColumnList: TypeAlias = Annotated[Sequence[str | int] | int | None, check.column_list]
Callback: TypeAlias = Annotated[Observer | None, check.callback]
# These are checked against the game.
Nodes: TypeAlias = Annotated[Iterable[Node] | None, Players.find]


class ForcedOptions(TypedDict, total=False):
    """The players whose action is forced, and who need not best-respond."""

    force_invest: Nodes
    force_abstain: Nodes


class Filter(ForcedOptions, total=False):
    """Which profiles count."""

    nontrivial: Flag
    invest: Nodes
    abstain: Nodes
    min_investors: Integer
    max_investors: Integer


class Question(Filter, total=False):
    """Which profiles are compared, and which way."""

    among: Annotated[Literal["psne", "usw"] | None, check.among]
    worst: Flag


class Limits(TypedDict, total=False):
    """The limits on time, memory and threads."""

    time_limit: Seconds
    memory_limit: Size
    threads: Annotated[int | None, partial(check.integer, minimum=1, maximum=4096)]


class SearchSwitches(Limits, total=False):
    """How to search, whatever the method."""

    presolve: Flag
    disable: Annotated[Iterable[str], check.strings]
    stats: Flag


class Search(SearchSwitches, total=False):
    """How to search."""

    method: String
    milp_solver: String
    decomposition: Annotated[Path | None, check.path]


class ExplainOptions(Filter, total=False):
    """The keywords of an explanation."""

    time_limit: Seconds
    memory_limit: Size


class AnalysisOptions(Filter, SearchSwitches, total=False):
    """The keywords of a result that chooses its own methods."""


class DynamicsOptions(Filter, total=False):
    """The keywords of a dynamic."""

    start: Nodes
    start_chance: Annotated[float | None, check.real]
    steps: Integer
    noise: Annotated[float | None, check.real]
    time_limit: Seconds
    memory_limit: Size


class ExportOptions(Question, total=False):
    """The keywords of an export."""

    memory_limit: Size


class Equilibria(Filter, Search, total=False):
    """The keywords of a search for equilibria."""


class CountOptions(Equilibria, total=False):
    """The keywords of a count."""

    by_investors: Flag
    marginals: Flag


class EstimateOptions(TypedDict, total=False):
    """Whether the sampler is to estimate, and its seed."""

    estimate: Flag
    seed: Seed


class EstimatedCountOptions(CountOptions, EstimateOptions, total=False):
    """The keywords of a count that may be estimated too."""


class ReportOptions(Equilibria, EstimateOptions, total=False):
    """The keywords of a report."""

    progress: Callback


class QuestionOptions(Question, Search, total=False):
    """The keywords of a question that is put to a search."""


class SolveOptions(QuestionOptions, total=False):
    """The keywords of one search with a start profile and a progress callback."""

    start: Nodes
    progress: Callback


class SweepOptions(QuestionOptions, EstimatedCountOptions, total=False):
    """The keywords of any question in a sweep."""


class _CallOptions(EstimateOptions, total=False):
    """The arguments that only one or two calls have."""

    problem: String
    mps_sense: String
    solver_output: String
    investors: Nodes
    count: Flag
    approximate: Flag
    reach: Integer
    costs: Annotated[Iterable[str], check.strings]
    runs: Annotated[int, partial(check.integer, minimum=1)]
    first: Integer
    last: Integer
    step: Annotated[int, partial(check.integer, minimum=1)]


class EdgeOptions(TypedDict, total=False):
    """Which edges of any source make the network."""

    directed: OptionalFlag
    reverse: Flag
    weight: Column
    weighted: OptionalFlag
    weight_step: Annotated[_numbers.Number | None, _numbers.text]
    min_weight: Annotated[_numbers.Number | None, _numbers.text]
    repeats: String
    missing: Annotated[str | float | Sequence[str | float] | None, check.codes]
    decimal_mark: String
    similar_ids: String
    largest_component: Flag


class TableOptions(EdgeOptions, total=False):
    """How to read a table."""

    input_format: String
    two_mode: Flag
    group_by: Column
    drop_columns: ColumnList
    drop_rows: ColumnList


class Reading(TableOptions, total=False):
    """How to read a file."""

    columns: Annotated[Sequence[str | int] | None, check.columns]
    graph: Column
    relation: Column
    sheet: Column
    players_sheet: Column
    encoding: String
    header: OptionalFlag
    delimiter: Annotated[str | None, check.character]
    comments: OptionalFlag
    skip_lines: Integer
    id_attribute: String
    memory_limit: Size


def reject_unknown(given: Iterable[str], known: Collection[str]) -> None:
    """Raise for a keyword that is not among those `known`."""
    for name in given:
        if name not in known:
            close = difflib.get_close_matches(name, known, n=1)
            hint = f"did you mean {close[0]}?" if close else f"use {', '.join(sorted(known))}"
            raise TypeError(f"{name} is not a keyword of this call; {hint}")


def request(
    given: Mapping[str, object], kind: type, players: Players | None = None, **own: object
) -> Request:
    """The keywords `given` of a `kind`, and the call's `own`, checked. None means the default."""
    reject_unknown(given, kind.__annotations__)
    checked: Request = {}
    for name, value in {**given, **own}.items():
        (checker,) = (_CallOptions if name in own else kind).__annotations__[name].__metadata__
        if value is None:
            continue
        if checker is not Players.find:
            checked[name] = checker(value, name)
        elif players is not None:
            checked[name] = players.find(value, name)
    if "columns" in checked:
        checked["columns"], checked["more_columns"] = checked["columns"][:2], checked["columns"][2:]
    if "min_weight" in checked:
        checked["exact_min_weight"] = checked.pop("min_weight")
    for name in ("directed", "weighted"):
        if checked.get(name) is False:
            checked[f"un{name}"] = True
    return checked


def select_forced(request: Request) -> Request:
    """The part of `request` that names forced players."""
    return {name: request[name] for name in ForcedOptions.__annotations__ if name in request}


def split_keywords(given: Mapping[str, Any], first: type, second: type) -> tuple[Any, Any]:
    """The keywords `given` of the `first` kind, and those of the `second`."""
    reject_unknown(given, {**first.__annotations__, **second.__annotations__})
    own = {name: value for name, value in given.items() if name in first.__annotations__}
    return own, {name: value for name, value in given.items() if name not in own}


def positions(value: Positions | None, players: Players) -> Request:
    """Each player's x and y, from a mapping such as a layout of networkx."""
    if value is None:
        return {}
    if not isinstance(value, Mapping):
        raise wrong_type("positions", "a mapping from each player to its x and y", value)
    points = []
    for player in players.nodes:
        if player not in value:
            raise ValueError(f"positions has no entry for {player!r}; give one for each player")
        name, point = f"the position of {player!r}", value[player]
        if isinstance(point, str) or not isinstance(point, Iterable) or len(xy := [*point]) != 2:
            raise wrong_type(name, "two numbers", point)
        points.append([check.real(coordinate, name) for coordinate in xy])
    return {"positions": points}
