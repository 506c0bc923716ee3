"""Checks on arguments, with errors that name the argument."""

import math
from numbers import Real


def number(name: str, value: object, *, most: float = math.inf) -> float:
    """Return `value` as a float from 0 to `most`."""
    if type(value) is not float and (isinstance(value, bool) or not isinstance(value, Real)):
        raise TypeError(f"{name} must be a number, not {value!r}")
    result = float(value)
    if not 0 <= result <= most or result == math.inf:
        span = "finite and 0 or more" if most == math.inf else f"from 0 to {most:g}"
        raise ValueError(f"{name} must be {span}, not {value!r}")
    return result


def whole_number(name: str, value: object, *, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, int):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if value < least:
        raise ValueError(f"{name} must be {least} or more, not {value}")
    return value


def two_strings(caller: str, a: object, b: object) -> None:
    if not (isinstance(a, str) and isinstance(b, str)):
        raise TypeError(
            f"{caller} compares two strings, not {type(a).__name__} and {type(b).__name__}"
        )
