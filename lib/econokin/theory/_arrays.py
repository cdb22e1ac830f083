"""A number or an array goes in, and the same kind comes out."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from econokin.errors import InputError

Floats = NDArray[np.float64]


def within(
    name: str, values: ArrayLike, low: float, high: float = np.inf, *, open_low: bool = False
) -> Floats:
    """Return the values as an array, refusing any that is not finite or not in range."""
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number or an array of numbers") from None
    good = np.isfinite(array) & (array > low if open_low else array >= low) & (array <= high)
    if not good.all():
        lower = f"above {low:g}" if open_low else f"at least {low:g}"
        upper = f"at most {high:g}" if high < np.inf else "finite"
        raise InputError(f"{name} must be {lower} and {upper}, not {array[~good][0]:g}")
    return array


def plain(values: ArrayLike) -> Any:
    """Return a float for a single value, and an array otherwise."""
    array = np.asarray(values, dtype=float)
    return float(array) if array.ndim == 0 else array
