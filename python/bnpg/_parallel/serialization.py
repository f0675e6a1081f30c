"""Results as JSON that later releases can read, and that runs no code when it is read.

A value that JSON lacks is an object with one key, which names its type.
"""

from __future__ import annotations

import json
import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from .. import _numbers
from .._results.answer import Answer
from .._results.assessment import Assessment
from .._results.base import GameResult
from .._results.comparison import Comparison
from .._results.cost_sweep import CostSweep
from .._results.count import Count
from .._results.dynamics import Dynamics
from .._results.explanation import Explanation
from .._results.frontier import Frontier
from .._results.report import Report
from .._results.target import Target
from .._subject import Subject

_RESULTS: dict[str, type[GameResult]] = {
    "answer": Answer,
    "assessment": Assessment,
    "comparison": Comparison,
    "cost_sweep": CostSweep,
    "count": Count,
    "dynamics": Dynamics,
    "explanation": Explanation,
    "frontier": Frontier,
    "report": Report,
    "target": Target,
}
_COLLECTIONS = {"tuple": tuple, "set": set, "frozenset": frozenset, "dict": dict}
_NUMBERS: dict[str, Callable[[str], object]] = {
    "int": _numbers.integer,
    "fraction": _numbers.fraction,
    "float": float,
}
# Other JSON readers round integers of this magnitude and above.
_MIN_UNSAFE_INTEGER = 2**53


def encode_result(value: Any, subject: Subject) -> Any:
    """`value` as JSON data. Its results must be of `subject`. Raises TypeError if unsupported."""
    if type(value).__module__ == "numpy" and getattr(value, "ndim", None) == 0:
        value = value.item()
    kind = type(value)
    if kind is int and abs(value) >= _MIN_UNSAFE_INTEGER:
        return {"int": _numbers.text(value, "a result")}
    if kind is float and not math.isfinite(value):
        return {"float": repr(value)}
    if value is None or kind in (bool, int, float, str):
        return value
    if kind is Fraction:
        return {"fraction": _numbers.text(value, "a result")}
    if kind is list:
        return [encode_result(item, subject) for item in value]
    if kind in _COLLECTIONS.values():
        items = encode_result([*map(list, value.items())] if kind is dict else [*value], subject)
        return {kind.__name__: sorted(items, key=json.dumps) if kind in (set, frozenset) else items}
    for name, result in _RESULTS.items():
        if kind is result:
            if value._subject is not subject:
                raise TypeError(f"the {kind.__name__} of another game")
            return {name: {"request": value._request, "record": value._record}}
    raise TypeError(f"an object of type {kind.__name__}")


def decode_result(stored: Any, subject: Subject) -> Any:
    """The inverse of `encode_result`."""
    if isinstance(stored, list):
        return [decode_result(item, subject) for item in stored]
    if not isinstance(stored, dict):
        return stored
    ((name, content),) = stored.items()
    if name in _RESULTS:
        return _RESULTS[name](subject, content["request"], content["record"])
    if name in _NUMBERS:
        return _NUMBERS[name](content)
    return _COLLECTIONS[name](decode_result(content, subject))
