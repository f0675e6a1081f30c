"""Exact numbers, to the library's text and back."""

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import SupportsFloat, TypeAlias

from ._errors import wrong_type

Number: TypeAlias = float | Fraction | Decimal | str | SupportsFloat

# The smallest allowed value of Python's limit on the digits of a str-to-int conversion.
_SAFE_DIGITS = 640
_SHOWN_DIGITS = 12


def is_truth(value: object) -> bool:
    """Whether `value` is Python's or numpy's bool."""
    return type(value).__name__ in ("bool", "bool_")


def is_number(value: object) -> bool:
    """Whether `value` is a number, or text that is meant as one."""
    if isinstance(value, str):
        return not value.lstrip()[:1].isalpha()
    return isinstance(value, (numbers.Real, Decimal)) or is_truth(value)


def text(value: object, location: str) -> str:
    """`value` for the library to parse. A float means its shortest decimal."""
    if isinstance(value, float):
        return float.__repr__(value)
    if is_truth(value):
        return "1" if value else "0"
    if isinstance(value, numbers.Rational):
        numerator, denominator = Decimal(int(value.numerator)), Decimal(int(value.denominator))
        return str(numerator) if denominator == 1 else f"{numerator}/{denominator}"
    if isinstance(value, (str, numbers.Real, Decimal)):
        return str(value)
    raise wrong_type(location, "a number", value)


def integer(digits: str) -> int:
    """`int(digits)`, for any number of them."""
    if len(digits) <= _SAFE_DIGITS:
        return int(digits)
    if digits[0] == "-":
        return -integer(digits[1:])
    low = len(digits) // 2
    return integer(digits[:-low]) * int(10**low) + integer(digits[-low:])


def fraction(exact: str) -> Fraction:
    """The number that the library printed as `exact`."""
    numerator, _, denominator = exact.partition("/")
    whole, _, decimals = numerator.partition(".")
    return Fraction(
        integer(whole + decimals), integer(denominator) if denominator else 10 ** len(decimals)
    )


def optional(exact: str | None) -> Fraction | None:
    """As `fraction`, for a number that may be missing."""
    return None if exact is None else fraction(exact)


def parse_extended(exact: str | None) -> Fraction | float | None:
    """As `optional`, for a number that may also be infinite."""
    return math.inf if exact == "inf" else optional(exact)


def to_nearest_float(number: Fraction | int) -> float:
    """The nearest float, which is infinite if the number is too large for one."""
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def format_number(number: Fraction | int) -> str:
    """`number` as display text; `≈` marks one that is rounded."""
    if number.denominator == 1 and abs(number) < 10 ** (2 * _SHOWN_DIGITS):
        return str(number)
    if abs(int(number)) >= 10**300:
        exponent = math.floor(math.log10(abs(int(number))))
        return f"≈{float(Fraction(number) / 10**exponent):.5f}e+{exponent}"
    decimal = f"{float(number):.{_SHOWN_DIGITS}g}"
    return decimal if Fraction(decimal) == number else f"≈{decimal}"
