"""The parameters that make the two-regime density continuous and of unit mass."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import elementwise

from econokin._checks import fits_in_memory
from econokin.errors import ConvergenceError
from econokin.theory import _integrals
from econokin.theory._arrays import within
from econokin.theory.two_regimes import LARGEST_POWER

_LARGEST_EXPONENT = 50
# Bounds on ln(crossover). Up to the largest power and exponent, no root lies above the second.
_LOWEST, _HIGHEST = 1e-4, 8.0


def two_regime_roots(powers: ArrayLike, exponents: ArrayLike) -> pd.DataFrame:
    r"""Solve the constraints of :class:`TwoRegimes` for every power with every exponent.

    Continuity fixes the rate, :math:`\lambda = (1 + \alpha + \nu) \ln m_c / m_c`. The mass is
    then a convex function of :math:`\ln m_c`, so it equals 1 at two crossovers at most, one
    on each side of its minimum. Both are sought. A root with a crossover below 1.0001,
    where the rate is all but zero, is left out.

    Parameters
    ----------
    powers : float or array
        Values of :math:`\alpha`, from 0 to 50.
    exponents : float or array
        Values of :math:`\nu`, from 1 to 50.

    Returns
    -------
    pandas.DataFrame
        A row for each root, sorted by its parameters: ``power``, ``rate``, ``crossover``,
        ``exponent``, ``gini``, ``entropy``, ``entropy_slope`` and ``entropy_curvature``.

    Examples
    --------
    >>> from econokin import theory
    >>> theory.two_regime_roots(4.0, 3.1)[["rate", "crossover", "gini"]].round(3)
        rate  crossover   gini
    0  1.888      9.783  0.247
    """
    powers = within("powers", powers, 0, LARGEST_POWER).ravel()
    exponents = within("exponents", exponents, 1, _LARGEST_EXPONENT).ravel()
    fits_in_memory(600 * powers.size * exponents.size, "this grid of powers and exponents")
    alpha, nu = (axis.ravel() for axis in np.meshgrid(powers, exponents))

    dip = _lowest_point(alpha, nu)
    ends = np.repeat([_LOWEST, _HIGHEST], alpha.size)
    alpha, nu, dip = np.tile(alpha, 2), np.tile(nu, 2), np.tile(dip, 2)
    crosses = (_log_mass(dip, alpha, nu) < 0) & (_log_mass(ends, alpha, nu) > 0)
    alpha, nu, dip, ends = alpha[crosses], nu[crosses], dip[crosses], ends[crosses]
    bracket = np.minimum(dip, ends), np.maximum(dip, ends)
    found = elementwise.find_root(_log_mass, bracket, args=(alpha, nu), tolerances={"fatol": 1e-14})
    if not found.success.all():
        raise ConvergenceError("the search for a crossover of unit mass did not converge")

    symbols = alpha, _rate(found.x, alpha, nu), np.exp(found.x), nu
    table = pd.DataFrame(
        dict(zip(["power", "rate", "crossover", "exponent"], symbols, strict=True))
    )
    table["gini"] = np.add(*_integrals.gini_parts(*symbols))
    table["entropy"] = _integrals.entropy(*symbols)
    table["entropy_slope"] = _integrals.entropy_slope(*symbols)
    table["entropy_curvature"] = _integrals.entropy_curvature(*symbols)
    return table.sort_values(["power", "exponent", "crossover"], ignore_index=True)


def _rate(log_crossover: Any, alpha: Any, nu: Any) -> Any:
    return (1 + alpha + nu) * log_crossover * np.exp(-log_crossover)


def _log_mass(log_crossover: Any, alpha: Any, nu: Any) -> Any:
    rate = _rate(log_crossover, alpha, nu)
    return np.log(_integrals.mass(alpha, rate, np.exp(log_crossover), nu))


def _lowest_point(alpha: Any, nu: Any) -> Any:
    """The log crossover at which the mass is least."""
    # For nu >= 1 the mass falls at first, so the middle point lies below both ends.
    start = tuple(np.full(alpha.shape, u) for u in (_LOWEST, 0.1, _HIGHEST))
    found = elementwise.find_minimum(_log_mass, start, args=(alpha, nu), tolerances={"xatol": 1e-6})
    if not found.success.all():
        raise ConvergenceError("the search for the crossover of least mass did not converge")
    return found.x
