"""Tax schedules, shared by the agents and the Fokker-Planck equation.

A schedule is a function g(w) of wealth in units of the mean. It says how the burden is spread;
the model says how much is collected.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from econokin import _checks
from econokin.errors import InputError

__all__ = ["CustomTax", "FlatTax", "LinearTax", "PowerTax", "ThresholdTax"]

SCHEMES = ("I", "II")  # The revenue is fixed, or the rate is.


@dataclass(frozen=True)
class LinearTax:
    """Tax in proportion to wealth: g(w) = w.

    >>> ek.LinearTax()([0.5, 2.0]).tolist()
    [0.5, 2.0]
    """

    def __call__(self, wealth: ArrayLike) -> NDArray[np.float64]:
        return np.array(wealth, dtype=float)


@dataclass(frozen=True)
class FlatTax:
    """The same sum from everyone: g(w) = 1. An agent who cannot pay gives what it has.

    >>> ek.FlatTax()([0.5, 2.0]).tolist()
    [1.0, 1.0]
    """

    def __call__(self, wealth: ArrayLike) -> NDArray[np.float64]:
        return np.ones_like(wealth, dtype=float)


@dataclass(frozen=True)
class ThresholdTax:
    """Tax on wealth above a threshold (Lima's w0): g(w) = max(w - threshold, 0).

    >>> ek.ThresholdTax(1.0)([0.5, 3.0]).tolist()
    [0.0, 2.0]
    """

    threshold: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "threshold", _checks.number("threshold", self.threshold, low=0))

    def __call__(self, wealth: ArrayLike) -> NDArray[np.float64]:
        return np.maximum(np.asarray(wealth, dtype=float) - self.threshold, 0.0)


@dataclass(frozen=True)
class PowerTax:
    """g(w) = w ** exponent (Lima's α): progressive above 1, regressive below.

    >>> ek.PowerTax(2.0)([0.5, 3.0]).tolist()
    [0.25, 9.0]
    """

    exponent: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "exponent", _checks.number("exponent", self.exponent, above=0))

    def __call__(self, wealth: ArrayLike) -> NDArray[np.float64]:
        return np.maximum(np.asarray(wealth, dtype=float), 0.0) ** self.exponent


@dataclass(frozen=True)
class CustomTax:
    """Your own g(w), written for one number. Wherever a schedule is taken, a bare function is too.

    >>> ek.CustomTax(lambda w: min(w, 2.0))([0.5, 3.0]).tolist()
    [0.5, 2.0]
    """

    function: Callable[[float], float]

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise InputError(
                f"a tax schedule is a function of wealth, such as ThresholdTax(1.0), "
                f"not {self.function!r}"
            )

    def __call__(self, wealth: ArrayLike) -> NDArray[np.float64]:
        return np.vectorize(self.function, otypes=[float])(np.asarray(wealth, dtype=float))


Tax = LinearTax | FlatTax | ThresholdTax | PowerTax | CustomTax


def as_tax(schedule: Tax | Callable[[float], float]) -> Tax:
    if any(schedule is kind for kind in get_args(Tax)):
        raise InputError("call the tax schedule to make one, as in LinearTax() or PowerTax(2)")
    return schedule if isinstance(schedule, Tax) else CustomTax(schedule)
