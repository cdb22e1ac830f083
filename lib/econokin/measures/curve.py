"""The Lorenz curve."""

from dataclasses import dataclass, field
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from econokin import _checks
from econokin.errors import InputError
from econokin.measures.sample import Floats, column

_EXACT = 1e-9


@dataclass(frozen=True, eq=False)
class LorenzCurve:
    """The share held by the poorest part of a population, straight between known points.

    Make one with :func:`~econokin.lorenz`, :meth:`from_points` or :meth:`from_shares`.
    Call it with a population share, or an array of them.

    Attributes
    ----------
    population
        Cumulative shares of the people, from 0 to 1.
    share
        What they hold of the total, from 0 to 1.
    values
        The sorted sample behind the curve, or None for grouped data.
    weights
        The weights of those values, or None if there are none.

    Examples
    --------
    >>> curve = ek.LorenzCurve.from_points([0.5, 1], [0.25, 1])
    >>> curve(0.75), curve.gini
    (0.625, 0.25)
    """

    population: Floats
    share: Floats
    values: Floats | None = field(default=None, repr=False)
    weights: Floats | None = field(default=None, repr=False)

    @overload
    def __call__(self, population: float) -> float: ...
    @overload
    def __call__(self, population: ArrayLike) -> Any: ...
    def __call__(self, population: ArrayLike) -> Any:
        points = np.asarray(population, dtype=float)
        outside = ~((points >= 0) & (points <= 1 + _EXACT))
        if outside.any():
            raise InputError(f"a population share lies from 0 to 1, not {points[outside][0]:g}")
        result = np.interp(points, self.population, self.share)
        return float(result) if points.ndim == 0 else result

    @property
    def gini(self) -> float:
        """Twice the area between the diagonal and the curve; a lower bound for grouped data."""
        gap = self.population - self.share
        return max(float(np.sum(np.diff(self.population) * (gap[1:] + gap[:-1]))), 0.0)

    @classmethod
    def from_points(
        cls, population: ArrayLike, share: ArrayLike, *, rounding: float = 0.0005
    ) -> "LorenzCurve":
        """From cumulative fractions that end at (1, 1). The point (0, 0) may be left out.

        Each richer group must hold at least as much per head as the one before, allowing
        each share to be off by `rounding`, as in a printed table.
        """
        people, held = _finite("population", population), _finite("share", share)
        if len(people) != len(held):
            raise InputError(f"there are {len(people)} population points but {len(held)} shares")
        if abs(people[-1] - 1) > _EXACT or abs(held[-1] - 1) > _EXACT:
            hint = "; divide percentages by 100" if people[-1] > 1 or held[-1] > 50 else ""
            raise InputError(
                f"a Lorenz curve ends at (1, 1), not at ({people[-1]:g}, {held[-1]:g}){hint}"
            )
        if people[0] == 0 and held[0] != 0:
            raise InputError(f"a Lorenz curve starts at (0, 0), not at (0, {held[0]:g})")
        inner = slice(int(people[0] == 0), -1)
        people, held = np.r_[0.0, people[inner], 1.0], np.r_[0.0, held[inner], 1.0]
        _check_shape(people, held, _checks.number("rounding", rounding, low=0))
        return cls(people, held)

    @classmethod
    def from_shares(
        cls, shares: ArrayLike, sizes: ArrayLike | None = None, *, rounding: float = 0.0005
    ) -> "LorenzCurve":
        """From what each group holds, poorest first, in any unit. Groups are equal by default.

        >>> ek.LorenzCurve.from_shares([25, 75]).gini
        0.25
        """
        held = np.cumsum(_finite("shares", shares))
        people = np.cumsum(np.ones(len(held)) if sizes is None else _finite("sizes", sizes))
        if held[-1] <= 0 or people[-1] <= 0:
            raise InputError("the groups' shares and sizes must each add up to more than 0")
        return cls.from_points(people / people[-1], held / held[-1], rounding=rounding)


def _finite(name: str, values: ArrayLike) -> Floats:
    array = column(name, values)
    if not np.isfinite(array).all():
        position = np.argmin(np.isfinite(array))
        raise InputError(f"{name} is missing or infinite at position {position}")
    return array


def _check_shape(people: Floats, held: Floats, rounding: float) -> None:
    widths = np.diff(people)
    if (widths <= 0).any():
        at = int(np.argmax(widths <= 0))
        raise InputError(
            f"population shares must increase, but {people[at + 1]:g} follows {people[at]:g}"
        )
    chord = (held[:-2] * widths[1:] + held[2:] * widths[:-1]) / (widths[1:] + widths[:-1])
    excess = np.maximum(held[1:-1] - chord - 2 * rounding, held[1:-1] - people[1:-1] - rounding)
    if (excess > _EXACT).any():
        at = int(np.argmax(excess > _EXACT)) + 1
        raise InputError(
            f"the point ({people[at]:g}, {held[at]:g}) cannot lie on a Lorenz curve: the people "
            "below it would be richer than those above; order the groups from the poorest"
        )
