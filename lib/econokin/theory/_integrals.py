"""Integrals of the two-regime density, for one set of parameters or for arrays of them.

The names are the study's: the density is m^alpha exp(-lam m) up to m_c and m^-(nu + 1) beyond.
"""

from typing import Any

import numpy as np
from scipy import special


def body(alpha: Any, lam: Any, upper: Any) -> Any:
    """Integral of m^alpha exp(-lam m) from 0 to upper."""
    whole = np.exp(special.gammaln(alpha + 1) - (alpha + 1) * np.log(lam))
    return whole * special.gammainc(alpha + 1, lam * upper)


def tail(nu: Any, lower: Any) -> Any:
    """Integral of m^-(nu + 1) from lower to infinity, which diverges at nu = 0."""
    with np.errstate(divide="ignore"):
        return np.float_power(lower, -nu) / nu


def mass(alpha: Any, lam: Any, m_c: Any, nu: Any) -> Any:
    """A0, eq. 3.16."""
    return body(alpha, lam, m_c) + tail(nu, m_c)


def moment(alpha: Any, lam: Any, m_c: Any, nu: Any) -> Any:
    """A1, eq. 3.18."""
    return body(alpha + 1, lam, m_c) + tail(nu - 1, m_c)


def gini_parts(alpha: Any, lam: Any, m_c: Any, nu: Any) -> tuple[Any, Any]:
    """Twice the area between the diagonal and the Lorenz curve, below and above m_c.

    The first is eq. 3.34 with 2^(2 alpha + 1) in its last denominator, where the study prints
    lam^(2 alpha + 1). The second is eq. 3.38. With nu = 1, A1 is infinite and they become
    eqs. 3.62 and 3.63.
    """
    a0, a1 = mass(alpha, lam, m_c, nu), moment(alpha, lam, m_c, nu)
    poor, rich = body(alpha, lam, m_c) / a0, tail(nu, m_c) / a0
    squared = body(2 * alpha + 1, 2 * lam, m_c) / a0**2
    below = poor**2 + (2 * squared - (alpha + 1) * poor**2) * a0 / (lam * a1)
    held = body(alpha + 1, lam, m_c) + np.float_power(m_c, 1 - nu) / (2 * nu - 1)
    above = rich * (2 * poor + rich - 2 * held / a1)
    return below, above


def entropy(alpha: Any, lam: Any, m_c: Any, nu: Any) -> Any:
    """Minus the integral of P ln P, eq. 3.74."""
    # The series of eq. 3.78 alternates, and loses about lam m_c / ln(10) digits. This one has
    # the same sum and positive terms, which die out soon after k = lam m_c.
    a, x = alpha + 1, lam * m_c
    reach = min(np.max(x, initial=1), 5 * np.max(a, initial=1) + 50)
    # Beyond that reach the incomplete gamma function is complete, so the rest is a logarithm.
    near = np.minimum(x, reach)
    series = np.log(x / near)
    for k in range(int(reach + 10 * np.sqrt(reach)) + 30):
        series = series + special.gammainc(a + k, near) / (a + k)
    mean_log = body(alpha, lam, m_c) * np.log(m_c) - body(alpha, lam, np.inf) * series
    upper = (1 + nu) * tail(nu, m_c) * (np.log(m_c) + 1 / nu)
    return lam * body(alpha + 1, lam, m_c) - alpha * mean_log + upper


def _sides(alpha: Any, lam: Any, m_c: Any, nu: Any) -> tuple[Any, Any]:
    """ln P just below and just above m_c."""
    return alpha * np.log(m_c) - lam * m_c, -(nu + 1) * np.log(m_c)


def jump(alpha: Any, lam: Any, m_c: Any, nu: Any) -> Any:
    """The step up in ln P at m_c, which eq. 3.8 sets to zero."""
    left, right = _sides(alpha, lam, m_c, nu)
    return right - left


def entropy_slope(alpha: Any, lam: Any, m_c: Any, nu: Any) -> Any:
    """Eq. 3.79, written as what it is: the step in P ln P at m_c."""
    left, right = _sides(alpha, lam, m_c, nu)
    return right * np.exp(right) - left * np.exp(left)


def entropy_curvature(alpha: Any, lam: Any, m_c: Any, nu: Any) -> Any:
    """Eq. 3.80."""
    left, right = _sides(alpha, lam, m_c, nu)
    upper = -(nu + 1) / m_c * (1 + right) * np.exp(right)
    return upper - (alpha / m_c - lam) * (1 + left) * np.exp(left)
