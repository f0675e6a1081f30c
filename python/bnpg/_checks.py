"""Validators. Each takes a keyword's value and name, and returns what the library takes."""

import math
import numbers
import os
import re
from collections.abc import Iterable, Sequence

from ._errors import wrong_type
from ._numbers import is_truth


def flag(value: object, name: str) -> bool:
    """`value`, if it is True or False."""
    if not is_truth(value):
        raise wrong_type(name, "True or False", value)
    return bool(value)


def integer(value: object, name: str, minimum: int = 0, maximum: int = 2**63) -> int:
    """`value`, if it is a whole number in the range."""
    if not isinstance(value, numbers.Integral) or is_truth(value):
        raise wrong_type(name, "a whole number", value)
    if int(value) < minimum:
        raise ValueError(f"{name} must be at least {minimum}")
    if int(value) > maximum:
        raise ValueError(f"{name} must be at most {maximum}")
    return int(value)


def real(value: object, name: str) -> float:
    """`value`, if it is a finite number."""
    if not isinstance(value, numbers.Real) or is_truth(value):
        raise wrong_type(name, "a number", value)
    if not -1e308 < value < 1e308:  # type: ignore[operator]
        raise ValueError(f"{name} must be finite")
    return float(value)


def string(value: object, name: str) -> str:
    """`value`, if it is a string."""
    if not isinstance(value, str):
        raise wrong_type(name, "a string", value)
    return value


def path(value: object, name: str) -> str:
    """`value` as a string, if it is a path."""
    if not isinstance(value, (str, os.PathLike)):
        raise wrong_type(name, "a path", value)
    return os.fsdecode(value)


def among(value: object, name: str) -> str:
    if string(value, name) not in ("psne", "usw"):
        raise ValueError(f'{name} must be "psne" or "usw", not {value!r}')
    return str(value)


def seconds(value: object, name: str) -> float | None:
    if isinstance(value, float) and value == math.inf:
        return None
    if not 0 <= real(value, name) <= 1e9:
        raise ValueError(f"{name} must be from 0 to 1e9 seconds, or None for no limit")
    return real(value, name)


def size(value: object, name: str) -> int:
    if isinstance(value, str):
        size = re.fullmatch(r"\s*(\d{1,9}(?:\.\d+)?)\s*([KMGT])(?:I?B)?\s*", value.upper())
        if not size:
            raise ValueError(f'{name} must be a number of bytes, or a size like "512M" or "2G"')
        value = int(float(size[1]) * 1024 ** ("KMGT".index(size[2]) + 1))
    return integer(value, f"{name}, in bytes,", 2**10, 2**50)


def strings(value: object, name: str) -> list[str]:
    if isinstance(value, str) or not isinstance(value, Iterable):
        raise wrong_type(name, "a list of names", value)
    return [string(item, f"each of {name}") for item in value]


def column(value: object, name: str) -> str:
    return value if isinstance(value, str) else str(integer(value, f"{name}, by number,", 1))


def columns(value: object, name: str) -> list[str]:
    if isinstance(value, str) or not isinstance(value, Sequence) or len(value) < 2:
        raise wrong_type(name, "a list of two columns or more", value)
    return [column(item, name) for item in value]


def character(value: object, name: str) -> str:
    character = {"tab": "\t", "space": " "}.get(string(value, name), str(value))
    if len(character) != 1:
        raise ValueError(f"{name} must be one character, not {value!r}")
    return character


def callback(value: object, name: str) -> bool:
    if not callable(value):
        raise wrong_type(name, "a function of a Progress", value)
    return True


def column_list(value: object, name: str) -> list[str]:
    """Rows or columns by name or number. One alone needs no list."""
    items = value if isinstance(value, (list, tuple, set)) else [value]
    return [column(item, name) for item in items]


def codes(value: object, name: str) -> str:
    """Text or numbers that mark a missing value."""
    items = value if isinstance(value, (list, tuple, set)) else [value]
    if not all(isinstance(item, (str, numbers.Real)) for item in items):
        raise wrong_type(name, "a string, a number or a list of those", value)
    return ",".join(map(str, items))
