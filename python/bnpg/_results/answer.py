"""The answer to one question."""

from __future__ import annotations

import json
import os
import pathlib
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from .. import _checks, _jobs, _keywords, _native
from .._display import Row
from .._keywords import Path, Request
from .._numbers import fraction, optional
from .._players import Node
from .assessment import Assessment
from .base import Drawable, Provable


@dataclass(frozen=True)
class Candidate:
    """A profile that may or may not have the greatest sum of payoffs."""

    investors: frozenset[Node]
    usw: Fraction
    usw_bound: Fraction
    subsidy: Fraction


class Answer(Provable, Drawable):
    """The best profile that was found, and how far it is proved."""

    @cached_property
    def investors(self) -> frozenset[Node] | None:
        """The players who invest, if there is a profile."""
        ids = self._record["investors"]
        return None if ids is None else self._subject.players.to_nodes(ids)

    @property
    def value(self) -> Fraction | None:
        """The profile's welfare, regret, subsidy or number of investors."""
        return optional(self._record.get("value_exact"))

    @property
    def bound(self) -> Fraction | None:
        """No profile does better: an upper bound, or a lower one where the least is sought."""
        return optional(self._record.get("bound_exact"))

    @property
    def tolerance(self) -> float | None:
        """If the status or the bound rests on a floating-point MILP, its relative tolerance."""
        return self._record.get("tolerance")

    @property
    def methods(self) -> tuple[str, ...]:
        """The methods that took part."""
        return tuple(self._record["methods"])

    @cached_property
    def payments(self) -> dict[Node, Fraction] | None:
        """For a subsidy, who is paid how much."""
        paid, nodes = self._record.get("payments"), self._subject.players.by_id
        if paid is None:
            return None
        return {nodes[payment["id"]]: fraction(payment["amount_exact"]) for payment in paid}

    @property
    def usw(self) -> Fraction | None:
        """For a subsidy, the profile's sum of payoffs without the payments."""
        return optional(self._record.get("usw_exact"))

    @cached_property
    def candidate(self) -> Candidate | None:
        """For a subsidy among the welfare optima, while none is proved: the best profile so far."""
        found = self._record.get("candidate")
        if found is None:
            return None
        numbers = (fraction(found[f"{name}_exact"]) for name in ("usw", "usw_bound", "subsidy"))
        return Candidate(self._subject.players.to_nodes(found["investors"]), *numbers)

    def summary(self) -> dict[str, Any]:
        """The status, the value and the bound, how many invest, and the time."""
        investing = None if self.investors is None else len(self.investors)
        row = {"status": self.status, "value": self.value, "bound": self.bound}
        return row | {"investing": investing, "tolerance": self.tolerance, "seconds": self.seconds}

    def check(self) -> Assessment:
        """What everybody earns in the profile, and who would switch."""
        if self.investors is None:
            raise ValueError(f"this answer has no profile: its status is {self.status!r}")
        request = {"investors": self._subject.players.find(self.investors, "investors")}
        request |= _keywords.select_forced(self._request)
        job = self._subject.start("check", request)
        return _jobs.finish(job, lambda text: Assessment(self._subject, request, json.loads(text)))

    def annotate(self, graph: Any, *, prefix: str = "") -> None:
        """Set the attributes invests, payoff and gain on a networkx or igraph graph's nodes."""
        self.check().annotate(graph, prefix=prefix)

    def prove(
        self, folder: Path, *, time_limit: float | None = None
    ) -> tuple[pathlib.Path, pathlib.Path] | None:
        """Write formula.cnf and proof.drat, for a checker of DRAT proofs, and return their paths.

        They prove that there is no equilibrium, or no better esw or regret. If time runs out, the
        result is None and nothing is written.
        """
        request = self._request | {"time_limit": None}
        request |= _keywords.request({"time_limit": time_limit}, _keywords.Limits)
        if self.status == "optimal" and self.value is not None:
            request["value"] = self._record["value_exact"]
        elif self.status != "none" or "psne" not in (request["problem"], request.get("among")):
            raise ValueError("only the lack of an equilibrium, or an optimum, has a proof")
        target = pathlib.Path(_checks.path(folder, "folder"))
        target.mkdir(parents=True, exist_ok=True)
        paths = target / "formula.cnf", target / "proof.drat"
        with tempfile.TemporaryDirectory(dir=target) as temp_directory:
            temp_paths = [pathlib.Path(temp_directory, path.name) for path in paths]
            status = _jobs.run(
                _native.prove, self._subject.native, json.dumps(request), *temp_paths
            )
            if status == "found":
                raise RuntimeError("the SAT solver refutes this answer; please report the game")
            if status != "none":
                return None
            for temp_path, path in zip(temp_paths, paths, strict=True):
                os.replace(temp_path, path)
        return paths

    def _drawing_request(self) -> Request:
        return self._request | {"answer": json.dumps(self._record)}

    def _rows(self) -> tuple[str, Sequence[object], Sequence[Row]]:
        return self.check()._rows()
