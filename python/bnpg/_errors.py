"""The package's exceptions and warnings."""

import inspect
import reprlib
import warnings


class Unsupported(ValueError):
    """The method asked for cannot answer this question on this game, or not within the memory."""


class InputWarning(UserWarning):
    """Something in the input was dropped or replaced, such as a loop."""


def warn(message: str, category: type[Warning] = InputWarning) -> None:
    """Warn, with the stack level of the first caller outside the package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def wrong_type(location: str, expected: str, value: object) -> TypeError:
    """The error for a `value` at `location` that is not of the `expected` type."""
    return TypeError(
        f"{location} must be {expected}, not {type(value).__name__} {reprlib.repr(value)}"
    )
