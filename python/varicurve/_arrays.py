"""From whatever holds numbers to arrays of floats, or to an error that says what is wrong with it."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import Error

Floats: TypeAlias = NDArray[np.float64]

# NumPy's kinds for integers, floats, and objects such as fractions. Text, truth values and complex numbers are no
# coordinates, though NumPy would convert them.
REAL_KINDS = "iufO"


def floats(name: str, value: Any) -> Floats:
    """A copy in C order. Every number must be real and finite."""
    if np.ma.is_masked(value):
        raise Error(f"{name} has masked values", "curve")
    try:
        given = np.asarray(value)
        array = np.array(given, dtype=np.float64, order="C") if given.dtype.kind in REAL_KINDS else None
    except (TypeError, ValueError, OverflowError):
        array = None
    if array is None:
        raise Error(f"{name} must be real numbers, in rows of one length", "curve")
    if not np.isfinite(array).all():
        index = np.argwhere(~np.isfinite(np.atleast_1d(array)))[0].tolist()
        found = np.atleast_1d(array)[tuple(index)]
        place = f"{name}{index}" if array.ndim else name
        raise Error(f"{place} is {'NaN' if np.isnan(found) else found}, but every number must be finite", "curve")
    return array


def points(name: str, value: Any, outer: tuple[str, ...] = ()) -> Floats:
    """An array with a row for each point. `outer` names any axes that come before those two."""
    array = floats(name, value)
    if array.ndim == len(outer) + 2 and array.shape[-1] in (2, 3) and array.shape[-2] > 0:
        return array
    is_transposed = array.ndim == len(outer) + 2 and array.shape[-2] in (2, 3) and array.shape[-1] > 3
    hint = "; it seems to have a row for each coordinate, so transpose it" if is_transposed else ""
    axes = ", ".join([*outer, "points", "2 or 3"])
    raise Error(f"{name} must have the shape ({axes}), not {array.shape}{hint}", "curve")


def numbers(name: str, value: Any) -> list[float]:
    """A flat list."""
    array = floats(name, value)
    if array.ndim != 1:
        raise Error(f"{name} must be a flat list of numbers, not of the shape {array.shape}", "curve")
    return [float(number) for number in array]


def optional(value: Any) -> Floats | None:
    """An entry of a report as an array, unless it is null."""
    return None if value is None else np.array(value, dtype=np.float64)


def even_knots(degree: int, pieces: int, *, is_periodic: bool = False) -> Floats:
    """Those of a fill, whose pieces run from 0 to 1."""
    knots = np.arange(-degree, pieces + degree + 1, dtype=np.float64) / pieces
    return knots if is_periodic else knots.clip(0, 1)


def whole(name: str, value: int | None) -> int | None:
    """A count from 1, or None."""
    if value is not None and not (isinstance(value, int | np.integer) and 1 <= value < 2**31):
        raise Error(f"{name} must be a whole number from 1, not {value!r}")
    return value
