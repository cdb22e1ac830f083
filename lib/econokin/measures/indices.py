"""Gini coefficient, Lorenz curve and shares of a sample."""

import numpy as np
from numpy.typing import ArrayLike

from econokin import _checks
from econokin.errors import InputError
from econokin.measures.curve import LorenzCurve
from econokin.measures.sample import Floats, Missing, Negatives, sorted_sample


def gini(
    values: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    corrected: bool = False,
    negatives: Negatives = "keep",
    missing: Missing = "error",
) -> float:
    """Half the mean difference between two people drawn at random, over the mean.

    Parameters
    ----------
    values
        One row or column of incomes or wealths, with a positive total. It is left unchanged.
    weights
        How many people each value stands for. Only their ratios matter.
    corrected
        Multiply by n / (n - 1), where n counts the values, so that one person owning
        everything gives 1.
    negatives
        "keep" debts as they are (the result can then exceed 1), "clip" them to zero, "shift"
        all values up until the lowest is zero, or raise an "error".
    missing
        Raise an "error" on NaN, or "drop" those rows.

    Examples
    --------
    >>> round(ek.gini([1, 2, 3], weights=[3, 2, 1]), 4)
    0.2333
    """
    ordered, counts = sorted_sample(values, weights, negatives, missing)
    size = len(ordered)
    if corrected and size < 2:
        raise InputError("the corrected Gini needs at least two values")
    result = _curve(ordered, counts).gini if counts is not None else _unweighted_gini(ordered)
    return result * size / (size - 1) if corrected else result


def lorenz(
    values: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    negatives: Negatives = "keep",
    missing: Missing = "error",
) -> LorenzCurve:
    """The Lorenz curve of a sample. The options are those of :func:`~econokin.gini`.

    >>> ek.lorenz([1, 1, 3, 3])(0.5)
    0.25
    """
    return _curve(*sorted_sample(values, weights, negatives, missing))


def bottom_share(
    values: ArrayLike,
    fraction: float,
    weights: ArrayLike | None = None,
    *,
    negatives: Negatives = "keep",
    missing: Missing = "error",
) -> float:
    """The share held by the poorest `fraction`. A person on the boundary counts in part.

    >>> round(ek.bottom_share([1, 2, 3, 4], 0.5), 4)
    0.3
    """
    fraction = _checks.number("fraction", fraction, low=0, high=1)
    return lorenz(values, weights, negatives=negatives, missing=missing)(fraction)


def top_share(
    values: ArrayLike,
    fraction: float,
    weights: ArrayLike | None = None,
    *,
    negatives: Negatives = "keep",
    missing: Missing = "error",
) -> float:
    """The share held by the richest `fraction`. A person on the boundary counts in part.

    >>> round(ek.top_share([1, 2, 3, 4], 0.1), 4)
    0.16
    """
    fraction = _checks.number("fraction", fraction, low=0, high=1)
    return 1 - bottom_share(values, 1 - fraction, weights, negatives=negatives, missing=missing)


def _curve(ordered: Floats, counts: Floats | None) -> LorenzCurve:
    sizes = np.ones(len(ordered)) if counts is None else counts / counts.max()
    people = np.r_[0.0, np.cumsum(sizes)]
    held = np.r_[0.0, np.cumsum(ordered / _scale(ordered) * sizes)]
    _check_total(held[-1], len(ordered), ordered[0] < 0)
    return LorenzCurve(people / people[-1], held / held[-1], ordered, counts)


def _unweighted_gini(ordered: Floats) -> float:
    """Works in blocks that stay in the cache, so that sorting is nearly the whole cost."""
    size, scale = len(ordered), _scale(ordered)
    total = spread = 0.0
    for start in range(0, size, 16384):
        block = ordered[start : start + 16384] / scale
        first_rank = 2.0 * start + 1 - size
        total += float(block.sum())
        spread += float((block * np.arange(first_rank, first_rank + 2 * len(block), 2)).sum())
    _check_total(total, size, ordered[0] < 0)
    return max(spread / (size * total), 0.0)


def _scale(ordered: Floats) -> float:
    """A power of two near the largest value: dividing by it is exact and prevents overflow."""
    return float(np.ldexp(0.5, np.frexp(max(-ordered[0], ordered[-1]))[1]))


def _check_total(scaled_total: float, size: int, has_debts: bool) -> None:
    # Debts that cancel the assets leave rounding noise of either sign.
    if scaled_total <= (size * 1e-15 if has_debts else 0):
        cause = "debts match or exceed the assets" if has_debts else "all values are zero"
        raise InputError(f"shares of the total are undefined: {cause}")
