"""The exponent of a Pareto tail."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from econokin import _checks
from econokin.errors import InputError
from econokin.measures.sample import Missing, sorted_sample


@dataclass(frozen=True)
class TailExponent:
    """What :func:`~econokin.tail_exponent` returns.

    Attributes
    ----------
    exponent
        ν, where the share of people with more than w falls as w to the power -ν.
    low, high
        The ends of its confidence interval.
    threshold
        The largest value that is not in the tail.
    count
        How many values are in the tail.

    Examples
    --------
    >>> tail = ek.tail_exponent([1, 2, 3, 6, 12], 0.4)
    >>> tail.threshold, tail.count
    (3.0, 2)
    """

    exponent: float
    low: float
    high: float
    threshold: float
    count: int


def tail_exponent(
    values: ArrayLike, fraction: float = 0.1, *, level: float = 0.95, missing: Missing = "error"
) -> TailExponent:
    """Hill's estimate of the Pareto exponent: one over the tail's mean of log(value / threshold).

    The interval is exact for independent draws from a Pareto law. It does not test that law:
    any sample gives a number, so check that the number holds still as `fraction` shrinks.

    Parameters
    ----------
    values
        One row or column of incomes or wealths, each standing for one person.
    fraction
        The richest part of the sample that counts as the tail, rounded to whole people.
    level
        The confidence level of the interval.
    missing
        Raise an "error" on NaN, or "drop" those rows.

    Examples
    --------
    >>> wealth = 1 + np.random.default_rng(1).pareto(1.5, 100_000)
    >>> tail = ek.tail_exponent(wealth, 0.1)
    >>> round(tail.exponent, 1), round(tail.high - tail.low, 2)
    (1.5, 0.06)
    """
    from scipy.special import gammaincinv  # Here, to keep `import econokin` quick.

    fraction = _checks.number("fraction", fraction, above=0, below=1)
    level = _checks.number("level", level, above=0, below=1)
    ordered, _ = sorted_sample(values, None, "keep", missing)
    count = round(fraction * len(ordered))
    if not 2 <= count < len(ordered):
        raise InputError(
            f"a fraction of {fraction:g} puts {count} of the {len(ordered)} values in the tail; "
            "it needs at least 2, and one more below them"
        )
    threshold = float(ordered[-count - 1])
    if threshold <= 0:
        raise InputError(
            f"the tail must start above 0, but starts at {threshold:g}; choose a smaller fraction"
        )
    logs = np.log(ordered[-count - 1 :])
    excess = math.fsum(logs - logs[0])
    if excess == 0:
        raise InputError(f"the {count + 1} largest values are all {threshold:g}: there is no tail")
    # Under a Pareto law, ν times the excess is a sum of `count` unit exponentials.
    low, high = gammaincinv(count, [(1 - level) / 2, (1 + level) / 2]) / excess
    return TailExponent(count / excess, float(low), float(high), threshold, count)
