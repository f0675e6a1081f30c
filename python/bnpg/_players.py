"""The user's nodes, and the positions and ids by which the library knows them."""

from __future__ import annotations

import numbers
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from functools import cached_property
from typing import Any, TypeAlias

from ._errors import wrong_type
from ._numbers import is_truth

# Any hashable value. As `Hashable`, a caller could not sort or add its own nodes without a cast.
Node: TypeAlias = Any


class Players:
    """The nodes in order, each with an id that files and pictures show."""

    def __init__(self, nodes: Iterable[Node], ids: Sequence[str] | None = None) -> None:
        self.nodes = tuple(nodes)
        self.ids = _ids(self.nodes) if ids is None else ids

    def __reduce__(self) -> tuple[Any, ...]:
        return Players, (self.nodes, self.ids)

    @cached_property
    def positions(self) -> dict[Node, int]:
        """Each node's index in the order."""
        return {node: position for position, node in enumerate(self.nodes)}

    @cached_property
    def by_id(self) -> dict[str, Node]:
        """The node of each id."""
        return dict(zip(self.ids, self.nodes, strict=True))

    def to_nodes(self, ids: Iterable[str]) -> frozenset[Node]:
        """The nodes of `ids`."""
        return frozenset(map(self.by_id.__getitem__, ids))

    def position(self, node: Node, argument: str) -> int:
        """The index of a `node` that came in `argument`. As in files, 7 may stand for "7"."""
        if not isinstance(node, Hashable):
            raise wrong_type(f"a player in {argument}", "hashable", node)
        position = self.positions.get(node)
        if position is None and isinstance(node, numbers.Integral):
            position = self.positions.get(str(node))
        # True equals 1, but a list of booleans is a profile and no list of players.
        if position is None or (is_truth(node) and not is_truth(self.nodes[position])):
            example = f", such as {self.nodes[0]!r}" if self.nodes else ""
            raise ValueError(f"{argument}: there is no player {node!r}; name a node{example}")
        return position

    def find(self, nodes: object, argument: str) -> list[int]:
        """The indices of a collection of `nodes`, or of the ones in a profile."""
        is_keyed = isinstance(nodes, Mapping) or hasattr(nodes, "items")
        if is_keyed or isinstance(nodes, (str, bytes)) or not isinstance(nodes, Iterable):
            raise wrong_type(argument, "a list or a set of players", nodes)
        listed = list(nodes)
        if not isinstance(nodes, (Set, range)) and self._is_profile(
            listed, argument, hasattr(nodes, "dtype")
        ):
            return [position for position, invests in enumerate(listed) if invests]
        return [self.position(node, argument) for node in listed]

    def _is_profile(self, values: Sequence[Any], argument: str, is_array: bool) -> bool:
        """Whether `values` are a 0 or a 1 for each player, and not the players 0 and 1."""
        is_bit = (
            is_truth(value) or (isinstance(value, numbers.Real) and value in (0, 1))
            for value in values
        )
        if not values or not all(is_bit):
            return False
        is_complete = len(values) == len(self.nodes)
        has_booleans = any(map(is_truth, values)) and not any(map(is_truth, self.nodes))
        if has_booleans or len(set(values)) < len(values):
            if not is_complete:
                raise ValueError(
                    f"{argument} has {len(values)} zeros and ones for {len(self.nodes)} players; "
                    "give one for each player, or a set of players"
                )
            return True
        if is_complete and is_array:
            raise ValueError(
                f"{argument} could be a profile or players; give truths, or a set of players"
            )
        return False


def printed(node: object) -> str:
    """`str` of `node`, as valid Unicode."""
    name = str(node)
    return name if name.isascii() else name.encode(errors="backslashreplace").decode()


def _ids(nodes: Sequence[Node]) -> list[str]:
    """`str` of each node, with a number added where two nodes print alike."""
    ids = list(map(printed, nodes))
    taken = set(ids)
    if len(taken) == len(ids):
        return ids
    seen = Counter[str]()
    for position, name in enumerate(ids):
        seen[name] += 1
        if seen[name] > 1:
            while f"{name} ({seen[name]})" in taken:
                seen[name] += 1
            ids[position] = f"{name} ({seen[name]})"
            taken.add(ids[position])
    return ids
