"""An income distribution with a gamma body and a Pareto tail."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from econokin._checks import number
from econokin.errors import InputError
from econokin.theory import _integrals
from econokin.theory._arrays import plain, within

# Squares of the gamma function appear in the Gini index, and overflow soon after this.
LARGEST_POWER = 50


@dataclass(frozen=True, kw_only=True)
class TwoRegimes:
    r"""The gamma-Pareto distribution of Santos (2016), chapter 3.

    .. math::

        P(m) = m^\alpha e^{-\lambda m} \quad (m \le m_c), \qquad
        P(m) = m^{-(\nu + 1)} \quad (m > m_c).

    Neither piece has a free factor, so :math:`P` is continuous and of unit mass only for
    special parameters, which :func:`two_regime_roots` finds. Any others are allowed too:
    as in the study, shares are divided by :attr:`mass`, while :meth:`density` and the
    entropy use :math:`P` as it stands.

    Parameters
    ----------
    power : float
        :math:`\alpha`, from 0 to 50. The body has gamma shape :math:`\alpha + 1`.
    rate : float
        :math:`\lambda`, the rate of decay of the body.
    crossover : float
        :math:`m_c`, the income at which the tail begins.
    exponent : float
        The Pareto exponent :math:`\nu`, at least 1. At 1 the mean is infinite and the
        Gini index is 1.

    Examples
    --------
    >>> from econokin import theory
    >>> law = theory.TwoRegimes(power=1.5, rate=1.3, crossover=2.7, exponent=1.8)
    >>> round(law.gini, 4), round(law.lorenz(0.5), 4)
    (0.4335, 0.2263)
    """

    power: float
    rate: float
    crossover: float
    exponent: float

    def __post_init__(self) -> None:
        number("power", self.power, low=0, high=LARGEST_POWER)
        number("rate", self.rate, above=0)
        number("crossover", self.crossover, above=0)
        number("exponent", self.exponent, low=1)
        with np.errstate(all="ignore"):
            sound = np.isfinite(self.gini) and 0 < self.mass < np.inf
        if not sound:
            raise InputError(f"the integrals of {self} are beyond floating-point range")

    @property
    def _symbols(self) -> tuple[float, float, float, float]:
        return self.power, self.rate, self.crossover, self.exponent

    @property
    def mass(self) -> float:
        """The integral of the density, :math:`A_0`. The study requires it to be 1."""
        return float(_integrals.mass(*self._symbols))

    @property
    def jump(self) -> float:
        """The step up in log density at the crossover. The study requires it to be 0."""
        return float(_integrals.jump(*self._symbols))

    @property
    def mean(self) -> float:
        """Mean income, :math:`A_1 / A_0`."""
        return float(_integrals.moment(*self._symbols)) / self.mass

    @property
    def gini_parts(self) -> tuple[float, float]:
        """The contributions of the body and of the tail to the Gini index."""
        below, above = _integrals.gini_parts(*self._symbols)
        return float(below), float(above)

    @property
    def gini(self) -> float:
        """The Gini index."""
        return sum(self.gini_parts)

    @property
    def entropy(self) -> float:
        r""":math:`S = -\int P \ln P \, dm`."""
        return float(_integrals.entropy(*self._symbols))

    @property
    def entropy_slope(self) -> float:
        """The derivative of the entropy by the crossover, the other parameters being fixed."""
        return float(_integrals.entropy_slope(*self._symbols))

    @property
    def entropy_curvature(self) -> float:
        """The second derivative of the entropy by the crossover."""
        return float(_integrals.entropy_curvature(*self._symbols))

    def density(self, income: ArrayLike) -> Any:
        """:math:`P(m)`, not divided by :attr:`mass`."""
        alpha, lam, m_c, nu = self._symbols
        m = within("income", income, 0)
        below = np.exp(special.xlogy(alpha, m) - lam * m)
        return plain(np.where(m <= m_c, below, np.maximum(m, m_c) ** -(nu + 1)))

    def cdf(self, income: ArrayLike) -> Any:
        """The share of people with at most this income, :math:`X(m)`."""
        alpha, lam, m_c, nu = self._symbols
        m = within("income", income, 0)
        below = _integrals.body(alpha, lam, np.minimum(m, m_c)) / self.mass
        above = 1 - _integrals.tail(nu, np.maximum(m, m_c)) / self.mass
        return plain(np.where(m <= m_c, below, above))

    def quantile(self, population: ArrayLike) -> Any:
        """The income below which this share of people lies: the inverse of :meth:`cdf`.

        Applied to uniform random numbers, it draws a sample.
        """
        alpha, lam, m_c, nu = self._symbols
        p = within("population", population, 0, 1)
        edge = self.cdf(m_c)
        reached = np.minimum(p, edge) * self.mass / _integrals.body(alpha, lam, np.inf)
        below = np.minimum(special.gammaincinv(alpha + 1, np.minimum(reached, 1)) / lam, m_c)
        with np.errstate(divide="ignore"):
            above = (nu * self.mass * (1 - p)) ** (-1 / nu)
        return plain(np.where((p <= edge) & (p < 1), below, above))

    def lorenz(self, population: ArrayLike) -> Any:
        """The share of income held by the poorest ``population`` of people, :math:`Y(X)`."""
        alpha, lam, m_c, nu = self._symbols
        p = within("population", population, 0, 1)
        if nu == 1:
            # Any group that leaves out the very top holds a finite part of an infinite total.
            return plain(p == 1)
        m = self.quantile(p)
        total = _integrals.moment(*self._symbols)
        below = _integrals.body(alpha + 1, lam, np.minimum(m, m_c)) / total
        above = 1 - _integrals.tail(nu - 1, np.maximum(m, m_c)) / total
        return plain(np.where(m <= m_c, below, above))
