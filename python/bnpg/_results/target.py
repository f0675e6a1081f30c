"""Whom to force to invest."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from .._players import Node
from .base import Provable


class Target(Provable):
    """The fewest forced investors after which every equilibrium has enough investors."""

    @cached_property
    def forced(self) -> frozenset[Node] | None:
        """The players to force, if a set was found."""
        return self._get_nodes("forced")

    @cached_property
    def investors(self) -> frozenset[Node] | None:
        """The investors of one equilibrium, with `forced` forced."""
        return self._get_nodes("investors")

    @property
    def value(self) -> int | None:
        """How many are forced."""
        return self._record.get("value")

    @property
    def bound(self) -> int | None:
        """No set of fewer players will do."""
        return self._record.get("bound")

    def summary(self) -> dict[str, Any]:
        """The status, the value and the bound, the investors to reach, and the time."""
        names = ("status", "value", "bound", "reach", "seconds")
        return {name: self._record[name] for name in names}

    def _get_nodes(self, field: str) -> frozenset[Node] | None:
        ids = self._record[field]
        return None if ids is None else self._subject.players.to_nodes(ids)
