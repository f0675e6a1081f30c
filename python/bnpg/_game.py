"""The `Game` class and its commands."""

from __future__ import annotations

import json
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, TypeVar

from . import _display, _jobs, _keywords, _native, _numbers, _payoffs
from ._checks import flag, integer, string
from ._errors import wrong_type
from ._keywords import EdgeOptions, Path, Positions, TableOptions
from ._network import Network
from ._numbers import Number
from ._output import select_format, write_and_return
from ._payoffs import Payoffs
from ._payoffs.table import with_isolates
from ._payoffs.values import decode_payoffs
from ._players import Node, Players
from ._results.answer import Answer
from ._results.assessment import Assessment
from ._results.base import GameResult
from ._results.comparison import Comparison
from ._results.cost_sweep import CostSweep
from ._results.count import Count
from ._results.dynamics import Dynamics
from ._results.equilibria import Equilibria
from ._results.explanation import Explanation
from ._results.frontier import Frontier
from ._results.report import Report
from ._results.structure import Structure
from ._results.target import Target
from ._subject import Subject

if TYPE_CHECKING:
    from typing_extensions import Unpack

R = TypeVar("R", bound=GameResult)


class GraphGameOptions(EdgeOptions, Payoffs, total=False):
    """The keywords of a game on a graph."""


class TableGameOptions(TableOptions, Payoffs, total=False):
    """The keywords of a game on a table."""


class Game:
    """A binary networked public goods game, which never changes once it is made.

    With `k` investors among itself and its neighbours, a player earns `benefit` at `k`, less its
    `cost` if it invests. Or it earns `abstain_payoff` or `invest_payoff` at its number of investing
    neighbours. With weights, `k` is their sum, to which an investor adds its `own_weight`. Each of
    these keywords takes:

    - one value for all: a number, a family such as "threshold:k=2", or the list g(0), g(1), ...;
    - a mapping or a Series by player, or a list of such values in the players' order;
    - the name of a node attribute;
    - a function: `cost(player)`, `benefit(k)` or `benefit(player, k)`.

    `players`, a table with a row for each, outranks them; `add_isolates` lets it add players.
    What is left open comes from the node attributes, which are named as its columns are. A float
    means its shortest decimal.

    The questions take the command line's options as keywords. They select profiles by `among`,
    `worst`, `nontrivial`, `invest`, `abstain`, `min_investors` and `max_investors`, force players'
    actions by `force_invest` and `force_abstain`, and steer the search by `method`, `time_limit`,
    `memory_limit`, `threads`, `presolve`, `milp_solver`, `decomposition`, `disable` and `stats`.
    """

    def __init__(self, network: Network, **payoffs: Unpack[Payoffs]) -> None:
        if not isinstance(network, Network):
            raise wrong_type("network", "a Network; Game.from_networkx takes a graph", network)
        self._subject = _payoffs.subject(network, payoffs)

    @staticmethod
    def _from_parts(
        native: _native.Game, players: Players, summary: Mapping[str, Any] | None = None
    ) -> Game:
        game = object.__new__(Game)
        game._subject = Subject(native, players, summary)
        return game

    def __getstate__(self) -> dict[str, Subject]:
        return {"_subject": self._subject}

    @staticmethod
    def from_networkx(graph: Any, **keywords: Unpack[GraphGameOptions]) -> Game:
        """The game on `Network.from_networkx(graph)`."""
        reading, payoffs = _keywords.split_keywords(keywords, EdgeOptions, Payoffs)
        return Game(Network.from_networkx(graph, **reading), **payoffs)

    @staticmethod
    def from_igraph(graph: Any, **keywords: Unpack[GraphGameOptions]) -> Game:
        """The game on `Network.from_igraph(graph)`."""
        reading, payoffs = _keywords.split_keywords(keywords, EdgeOptions, Payoffs)
        return Game(Network.from_igraph(graph, **reading), **payoffs)

    @staticmethod
    def from_matrix(
        matrix: Any, *, nodes: Iterable[Node] | None = None, **keywords: Unpack[TableGameOptions]
    ) -> Game:
        """The game on `Network.from_matrix(matrix)`."""
        reading, payoffs = _keywords.split_keywords(keywords, TableOptions, Payoffs)
        return Game(Network.from_matrix(matrix, nodes=nodes, **reading), **payoffs)

    @staticmethod
    def from_edges(
        edges: Iterable[Any],
        *,
        nodes: Iterable[Node] | None = None,
        **keywords: Unpack[GraphGameOptions],
    ) -> Game:
        """The game on `Network.from_edges(edges)`."""
        reading, payoffs = _keywords.split_keywords(keywords, EdgeOptions, Payoffs)
        return Game(Network.from_edges(edges, nodes=nodes, **reading), **payoffs)

    @staticmethod
    def from_pandas(
        edges: Any,
        *,
        columns: Sequence[Hashable] | None = None,
        nodes: Iterable[Node] | None = None,
        **keywords: Unpack[TableGameOptions],
    ) -> Game:
        """The game on `Network.from_pandas(edges)`.

        Without `nodes`, `players` gives their order, and `add_isolates` is the default.
        """
        reading, payoffs = _keywords.split_keywords(keywords, TableOptions, Payoffs)
        network = Network.from_pandas(edges, columns=columns, nodes=nodes, **reading)
        if (
            nodes is None
            and payoffs.get("players") is not None
            and payoffs.pop("add_isolates", True)
        ):
            network = with_isolates(network, payoffs["players"], in_table_order=True)
        return Game(network, **payoffs)

    def replace(self, **payoffs: Unpack[Payoffs]) -> Game:
        """A game like this one, but for the payoffs that are given."""
        subject = _payoffs.subject(self.network, payoffs, self._subject.native)
        return Game._from_parts(subject.native, subject.players, subject.read_summary)

    @cached_property
    def payoffs(self) -> Mapping[Node, Mapping[str, Any]]:
        """Each player's benefit and cost, or abstain_payoff and invest_payoff.

        A cost is a Fraction, a family its name, and a table a tuple of Fractions. If anybody has
        an own_weight other than 1, all have theirs.
        """
        rows = [*map(decode_payoffs, self._subject.native.payoffs())]
        for row, weight in zip(rows, self._subject.native.own_weights() or (), strict=False):
            row["own_weight"] = _numbers.fraction(weight)
        return MappingProxyType(dict(zip(self.players, rows, strict=True)))

    def payoff(self, player: Node, invests: bool, neighbours: Number) -> Fraction:
        """What `player` earns by an action if its investing `neighbours` have this total weight."""
        index, network = self._subject.players.position(player, "player"), self.network._native
        weights = [*map(_numbers.fraction, network.weights_around(index))]
        if not network.is_weighted():
            integer(neighbours, "neighbours", 0, len(weights))
        text = _numbers.text(neighbours, "neighbours")
        min_sum, max_sum = (
            sum(side(weight, Fraction()) for weight in weights) for side in (min, max)
        )
        if not min_sum <= _numbers.fraction(text) <= max_sum:
            raise ValueError(f"neighbours is {text}; give a sum from {min_sum} to {max_sum}")
        return _numbers.fraction(self._subject.native.payoff(index, flag(invests, "invests"), text))

    def to_frame(self, *, exact: bool = False) -> Any:
        """The payoffs as a table for `players=`, with costs in floats unless it is `exact`."""
        rows = [
            {name.removesuffix("_payoff"): value for name, value in row.items()}
            for row in self.payoffs.values()
        ]
        return _display.create_frame("player", self.players, rows, exact)

    @property
    def players(self) -> tuple[Node, ...]:
        """The players in order."""
        return self._subject.players.nodes

    @cached_property
    def network(self) -> Network:
        """Who is next to whom."""
        return Network(
            self._subject.native.network(), self._subject.players, self._subject.read_summary
        )

    def solve(self, problem: str, **options: Unpack[_keywords.SolveOptions]) -> Answer:
        """Answer `problem`: "psne", "usw", "esw", "regret", "subsidy" or "investors".

        `start` holds the investors of a profile to start from. `progress` receives each better
        value or bound, and stops the search by returning True. Ctrl-C raises KeyboardInterrupt,
        whose `partial` is the best answer so far.
        """
        problem = string(problem, "problem")
        return self._ask("solve", Answer, options, _keywords.SolveOptions, problem=problem)

    def count(self, **options: Unpack[_keywords.EstimatedCountOptions]) -> Count:
        """Count the equilibria, also `by_investors` or with each player's `marginals`.

        With `estimate`, a sampler that takes a `seed` estimates what cannot be counted in time.
        """
        return self._ask("count", Count, options, _keywords.EstimatedCountOptions)

    def list(self, limit: int | None = None, **options: Unpack[_keywords.Equilibria]) -> Equilibria:
        """The equilibria one by one, each found only when it is about to be needed."""
        limit = None if limit is None else integer(limit, "limit")
        return Equilibria(
            self._subject, "list", self._request(options, _keywords.Equilibria), limit
        )

    def sample(
        self,
        samples: int,
        *,
        seed: int = 0,
        approximate: bool = False,
        **options: Unpack[_keywords.Equilibria],
    ) -> Equilibria:
        """`samples` equilibria, drawn uniformly and with replacement.

        With `approximate` they need no complete count, and are then only nearly uniform.
        """
        request = self._request(options, _keywords.Equilibria, seed=seed, approximate=approximate)
        return Equilibria(self._subject, "sample", request, integer(samples, "samples"))

    def report(self, **options: Unpack[_keywords.ReportOptions]) -> Report:
        """The structure, the count, the optima, and the prices of anarchy and stability."""
        return self._ask("report", Report, options, _keywords.ReportOptions)

    def frontier(
        self,
        problem: str = "usw",
        *,
        first: int | None = None,
        last: int | None = None,
        step: int = 1,
        **options: Unpack[_keywords.QuestionOptions],
    ) -> Frontier:
        """The best value for each budget of investors from `first` to `last`."""
        own = {"problem": string(problem, "problem"), "first": first, "last": last, "step": step}
        return self._ask("frontier", Frontier, options, _keywords.QuestionOptions, **own)

    def target(
        self, reach: int | None = None, **options: Unpack[_keywords.AnalysisOptions]
    ) -> Target:
        """The fewest to force, so that every equilibrium has `reach` investors, or else all."""
        return self._ask("target", Target, options, _keywords.AnalysisOptions, reach=reach)

    def sweep(
        self,
        low: Number,
        high: Number,
        *,
        count: bool = True,
        **options: Unpack[_keywords.AnalysisOptions],
    ) -> CostSweep:
        """Give everybody each cost from `low` to `high`, and find exactly where the answers change.

        Without `count` the equilibria go uncounted, which is often far quicker.
        """
        costs = [_numbers.text(low, "low"), _numbers.text(high, "high")]
        return self._ask(
            "sweep", CostSweep, options, _keywords.AnalysisOptions, costs=costs, count=count
        )

    def dynamics(
        self, runs: int = 1000, *, seed: int = 0, **options: Unpack[_keywords.DynamicsOptions]
    ) -> Dynamics:
        """Let one player at a time respond best or, with `noise`, by the logit rule.

        A run begins with nobody investing, with the investors of `start`, or with each investing by
        `start_chance`. It takes at most `steps` steps: 100 for each player unless given.
        """
        return self._ask(
            "dynamics", Dynamics, options, _keywords.DynamicsOptions, runs=runs, seed=seed
        )

    def check(
        self,
        investors: Iterable[Node] | None = None,
        *,
        solver_output: str | None = None,
        **forced: Unpack[_keywords.ForcedOptions],
    ) -> Assessment:
        """Evaluate the profile of `investors`, or that in the text another solver wrote."""
        if (investors is None) == (solver_output is None):
            raise TypeError("give either investors or solver_output; [] means nobody invests")
        own = {"investors": investors, "solver_output": solver_output}
        return self._ask("check", Assessment, forced, _keywords.ForcedOptions, **own)

    def compare(self, problem: str, **options: Unpack[_keywords.QuestionOptions]) -> Comparison:
        """Put `problem`, or "count", to every method. The time limit is for each: 10 s if unset."""
        if "method" in options:
            raise TypeError("compare runs every method; drop the keyword method")
        if problem == "count":
            return self._ask("compare", Comparison, options, _keywords.Equilibria, count=True)
        problem = string(problem, "problem")
        return self._ask("compare", Comparison, options, _keywords.QuestionOptions, problem=problem)

    def explain(self, **options: Unpack[_keywords.ExplainOptions]) -> Explanation:
        """If there is no equilibrium, a minimal set of players who cannot all best-respond."""
        return self._ask("explain", Explanation, options, _keywords.ExplainOptions)

    def classify(self, **limits: Unpack[_keywords.Limits]) -> Structure:
        """The network's structure, and the plan for each problem."""
        job = self._subject.start("classify", self._request(limits, _keywords.Limits))
        return _jobs.finish(job, lambda text: Structure(self.network._native, json.loads(text)))

    def write(self, path: Path | None = None, *, format: str | None = None) -> str:
        """The game as a game file (json), as graphml or as Gambit's nfg; also written to `path`."""
        format = select_format(path, format, ("json", "graphml", "nfg"))
        return write_and_return(self._subject.write({"format": format}), path)

    def draw(
        self,
        path: Path | None = None,
        *,
        format: str | None = None,
        positions: Positions | None = None,
    ) -> str:
        """The game as svg, dot or graphml, which is also written to `path`."""
        return self._subject.draw({}, path, format, positions)

    def export(
        self,
        problem: str,
        path: Path | None = None,
        *,
        format: str | None = None,
        at_least: Number | None = None,
        at_most: Number | None = None,
        mps_sense: str | None = None,
        **question: Unpack[_keywords.ExportOptions],
    ) -> str:
        """A model for another solver, as lp, mps, cnf, wcnf or opb; also written to `path`.

        `at_least` bounds a value that is maximised, and `at_most` one that is minimised. An mps
        model minimises minus a welfare, unless `mps_sense` is "objsense" or "comment".
        """
        own = {"problem": string(problem, "problem"), "mps_sense": mps_sense}
        request = self._request(question, _keywords.ExportOptions, **own)
        request["format"] = select_format(path, format, ("lp", "mps", "cnf", "wcnf", "opb"))
        if mps_sense and request["format"] != "mps":
            raise ValueError('mps_sense is for MPS alone; drop it, or set format="mps"')
        minimises = problem in ("regret", "subsidy") or request.get("worst", False)
        name, value = ("at_most", at_most) if minimises else ("at_least", at_least)
        if (at_least if minimises else at_most) is not None:
            raise ValueError(f"this question's value can be bounded only by {name}")
        request["value"] = None if value is None else _numbers.text(value, name)
        return write_and_return(self._subject.write(request), path)

    def _request(self, given: Mapping[str, Any], kind: type, **own: object) -> _keywords.Request:
        return _keywords.request(given, kind, self._subject.players, **own)

    def _ask(
        self, command: str, result: type[R], given: Mapping[str, Any], kind: type, **own: object
    ) -> R:
        subject, request = self._subject, self._request(given, kind, **own)
        return _jobs.finish(
            subject.start(command, request),
            lambda text: result(subject, request, json.loads(text)),
            given.get("progress"),
        )

    def __repr__(self) -> str:
        return _display.format_repr("Game", self.network._summary())

    def _repr_html_(self) -> str:
        return self._subject.picture({}) or _display.format_fields(self.network._summary())
