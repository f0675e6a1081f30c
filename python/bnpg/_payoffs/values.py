"""One player's cost or function, as the text that the library parses."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any, TypeAlias

from .. import _numbers
from .._errors import wrong_type
from .._network import Network

WITH_COST = ("benefit", "cost")
BY_ACTION = ("abstain_payoff", "invest_payoff")
OWN_WEIGHT = "own_weight"
KEYWORDS = (*WITH_COST, *BY_ACTION, OWN_WEIGHT)
NUMBERS = ("cost", OWN_WEIGHT)

# A function is not called at more sums than this for one weighted player.
_MAX_SUMS = 2**20

# A number, a family or a table.
Text: TypeAlias = str | tuple[str, ...]
# Whether the payoffs are by action, and the two of that form.
PlayerPayoffs: TypeAlias = tuple[bool, Text, Text]


def is_list(value: object) -> bool:
    """Whether `value` is a list, a tuple or an array, whose entries go by their order."""
    if isinstance(value, (str, bytes, Mapping)) or hasattr(value, "items"):
        return False
    return isinstance(value, Sequence) or getattr(value, "ndim", 0) > 0


def takes_player(function: Callable[..., object]) -> bool:
    """Whether `function` is of a player and a number of investors, and not of the number alone."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return False
    positional = (
        parameter for parameter in parameters if parameter.kind <= parameter.POSITIONAL_OR_KEYWORD
    )
    return sum(parameter.default is parameter.empty for parameter in positional) == 2


def format_payoff(name: str, value: object, location: str) -> Text:
    """The text of a number, a family or a table."""
    if name in NUMBERS:
        return _numbers.text(value, location)
    if name in BY_ACTION and _numbers.is_number(value):
        return f"steps:{_numbers.text(value, location)}"
    if isinstance(value, str):
        return value
    if not is_list(value):
        raise wrong_type(location, "a family, a list of numbers or a function", value)
    entries: Any = value
    return tuple([_numbers.text(entry, f"each entry of {location}") for entry in entries])


def decode_payoffs(stated: PlayerPayoffs) -> dict[str, Any]:
    """One player's payoffs by keyword, in exact numbers."""
    return {
        name: tuple(map(_numbers.fraction, text))
        if isinstance(text, tuple)
        else _numbers.fraction(text)
        if name == "cost"
        else text
        for name, text in zip(BY_ACTION if stated[0] else WITH_COST, stated[1:], strict=True)
    }


class Values:
    """Converts each object once, however many players share it."""

    def __init__(self, network: Network, own_weights: Sequence[Sequence[Any]]) -> None:
        """A player's own weight comes from the first of the columns `own_weights` that has one."""
        self._nodes = network.players
        self._network = network
        self._texts: dict[tuple[str, int], Text] = {}
        self._takes_player: dict[int, bool] = {}
        firsts = [
            next((weight for weight in all_ if weight is not None), 1)
            for all_ in zip(*own_weights, strict=True)
        ]
        texts = [str(self.text(OWN_WEIGHT, weight, player)) for player, weight in enumerate(firsts)]
        self.own_weights = texts if any(text != "1" for text in texts) else None

    @cached_property
    def _degrees(self) -> list[int]:
        return self._network._native.degrees()

    def _max_sum(self, name: str, player: int, location: str) -> int:
        """The greatest number at which a function for the `name` of `player` is needed."""
        own = [self.own_weights[player] if self.own_weights else "1"] if name == "benefit" else []
        if not self.own_weights and not self._network.weighted:
            return self._degrees[player] + len(own)
        weights = [*map(_numbers.fraction, self._network._native.weights_around(player) + own)]
        if (
            any(weight < 0 or weight.denominator > 1 for weight in weights)
            or sum(weights) > _MAX_SUMS
        ):
            raise ValueError(
                f"{location}: a function needs whole weights from 0 on, that add up to at most "
                f"{_MAX_SUMS}; use a family such as levels, or scale the weights"
            )
        return int(sum(weights))

    def describe_player(self, player: int) -> str:
        """The player, for a message."""
        return f"player {self._nodes[player]!r}"

    def text(self, name: str, value: Any, player: int) -> Text:
        """What `value` means as the `name` of `player`. The caller keeps `value` alive."""
        if isinstance(value, ValueError):
            raise value
        known = self._texts.get((name, id(value)))
        if callable(value):
            return self._evaluate(name, value, player, known)
        if known is None:
            known = format_payoff(name, value, f"the {name} of {self.describe_player(player)}")
            self._texts[name, id(value)] = known
        return known

    def _evaluate(self, name: str, function: Any, player: int, known: Text | None) -> Text:
        node, location = self._nodes[player], f"the {name} of {self.describe_player(player)}"
        if name in NUMBERS:
            return _call(function, node, location)
        if id(function) not in self._takes_player:
            self._takes_player[id(function)] = takes_player(function)
        counts = range(self._max_sum(name, player, location) + 1)
        if self._takes_player[id(function)]:
            return tuple([_call(partial(function, node), k, f"{location} at {k}") for k in counts])
        # A shared function is called once for each count, and players of low degree share a table.
        table = tuple(known or ())
        if len(table) < len(counts):
            table += tuple([_call(function, k, f"{location} at {k}") for k in counts[len(table) :]])
            self._texts[name, id(function)] = table
        return table


def _call(function: Callable[[Any], object], argument: object, location: str) -> str:
    try:
        value = function(argument)
    except Exception as error:
        raise ValueError(f"{location}: the function raised {error!r}") from error
    return _numbers.text(value, location)
