"""The reader's result, with its ids mapped back to the user's node objects."""

from __future__ import annotations

import json
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from .. import _jobs, _native
from .._errors import wrong_type
from .._players import Node, Players

# The kinds of note that say that part of the input was dropped without a keyword that asks for it.
_WARNED_KINDS = ("loops", "repeats", "lone_ids", "payoffs")


@dataclass
class Found:
    """A network, and what a table of players or a payoff may refer to.

    Stored pickles of a `Network` hold the names of this module, this class and its fields.
    """

    native: _native.Network
    players: Players
    # For each attribute, its value by node.
    attributes: Mapping[Any, Mapping[Node, Any]] = field(default_factory=dict)
    # The ids outside the largest component, and the column of the groups in which ids are unique.
    excluded_ids: Sequence[str] = ()
    group_by: str | None = None
    # The `read` object of the command's JSON.
    summary: Mapping[str, Any] | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A stored pickle may hold `excluded_ids` under this key.
        vars(self).update({"excluded_ids": state.pop("left_out", ())} | state)

    def reorder(self, nodes: Sequence[Node], indices: Sequence[int]) -> None:
        """Replace the players by `nodes`, in which the current players have these `indices`."""
        self.players, ends = Players(nodes), [indices[end] for end in self.native.ends()]
        directed, weights = self.native.is_directed(), self.native.weights()
        self.native = _native.Network(self.players.ids, ends, directed, weights)


def parse_summary(text: str, name: str) -> dict[str, Any]:
    """The reader's summary of the input `name`, after a warning for each implicit drop."""
    summary: dict[str, Any] = json.loads(text)
    for note in summary["notes"]:
        if note["kind"] in _WARNED_KINDS:
            _jobs.warn_of_input(f"{name}: {note['text']}")
    return summary


def index_nodes(nodes: Iterable[Node], argument_name: str) -> dict[Node, int]:
    """The index of each of `nodes`, which must be distinct."""
    if isinstance(nodes, str) or not isinstance(nodes, Iterable):
        raise wrong_type(argument_name, "a list of players", nodes)
    indices: dict[Node, int] = {}
    for position, node in enumerate(nodes.tolist() if hasattr(nodes, "tolist") else nodes):
        if not isinstance(node, Hashable):
            raise wrong_type(f"each of {argument_name}", "hashable", node)
        if indices.setdefault(node, position) != position:
            raise ValueError(f"{node!r} is twice in {argument_name}; rename one")
    return indices
