"""The stationary laws of the simplest exchange models, and their Gini indices."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate, special
from scipy.optimize import elementwise

from econokin.theory._arrays import plain, within


def angle_shape(spending: ArrayLike) -> Any:
    r"""Shape of the gamma law that describes Angle's model, :math:`(3 - 2\omega) / 2\omega`.

    The gamma law has the model's exact variance. It is the model's exact law at
    :math:`\omega = 1`, and a close approximation elsewhere.

    Parameters
    ----------
    spending : float or array
        The spending rate :math:`\omega`, above 0. An agent cannot spend more than 1, but the
        formula is allowed up to 3/2, where the shape is 0 and the Gini index is 1.

    Examples
    --------
    >>> from econokin import theory
    >>> theory.angle_shape([0.25, 0.5, 1.0])
    array([5. , 2. , 0.5])
    """
    omega = within("spending", spending, 0, 1.5, open_low=True)
    return plain((3 - 2 * omega) / (2 * omega))


def chakraborti_shape(spending: ArrayLike) -> Any:
    r"""Shape of the gamma law that describes the Chakraborti-Chakrabarti model.

    It is :math:`(3 - 2\omega) / \omega`, twice :func:`angle_shape`. The spending rate
    :math:`\omega` is one minus the saving propensity.

    Examples
    --------
    >>> from econokin import theory
    >>> theory.chakraborti_shape(0.5)
    4.0
    """
    return 2 * angle_shape(spending)


def gamma_gini(shape: ArrayLike) -> Any:
    r"""Gini index of a gamma law, :math:`\Gamma(n + 1/2) / (\sqrt{\pi}\,\Gamma(n + 1))`.

    It depends on the shape :math:`n` alone. Shape 1 is the exponential law.

    Examples
    --------
    >>> from econokin import theory
    >>> round(theory.gamma_gini(1), 6)
    0.5
    >>> round(theory.gamma_gini(theory.angle_shape(0.5)), 6)
    0.375
    """
    n = within("shape", shape, 0)
    # The ratio is taken in one piece: each gamma function alone overflows beyond n = 170.
    return plain(special.poch(n + 1, -0.5) / special.poch(1, -0.5))


def gamma_shape(gini: ArrayLike) -> Any:
    """Shape of the gamma law with a given Gini index: the inverse of :func:`gamma_gini`.

    The index must lie between 1e-100 and 1.

    Examples
    --------
    >>> from econokin import theory
    >>> round(theory.gamma_shape(0.375), 6)
    2.0
    """
    target = within("gini", gini, 1e-100, 1)
    # The index falls from 1 at shape 0, and stays below 1 / sqrt(pi * shape).
    bracket = (np.zeros_like(target), 1 / target**2)
    found = elementwise.find_root(lambda n, g: gamma_gini(n) - g, bracket, args=(target,))
    return plain(found.x)


def effective_spending(gini: ArrayLike) -> Any:
    r"""Spending rate at which Angle's model has a given Gini index.

    Santos (2016) calls it the effective :math:`\omega`. It restates the Gini index and adds
    nothing to it. Above :math:`G = 2/\pi` it exceeds 1, which no agent can spend.

    Examples
    --------
    >>> from econokin import theory
    >>> round(theory.effective_spending(0.5), 6)
    0.75
    """
    return 1.5 / (1 + gamma_shape(gini))


def pareto_gini(exponent: ArrayLike) -> Any:
    r"""Gini index of a pure Pareto law with exponent :math:`\nu \ge 1`, :math:`1/(2\nu - 1)`.

    Examples
    --------
    >>> from econokin import theory
    >>> theory.pareto_gini(1.5)
    0.5
    """
    return plain(1 / (2 * within("exponent", exponent, 1) - 1))


def shock_gini() -> float:
    r"""Gini index that tax shocks alone sustain in a large population.

    At each shock every agent pays its own uniform fraction of its wealth, and the
    proceeds are shared equally. In units of the mean, :math:`m \to U m + 1/2`. The
    stationary law is that of :math:`(1 + D)/2`, where :math:`D` has the Dickman
    distribution. It does not depend on how often shocks come.

    Examples
    --------
    >>> from econokin import theory
    >>> round(theory.shock_gini(), 3)
    0.195
    """

    # G = E|D - D'| / 4, and E|X| is (2 / pi) times the integral of (1 - phi_X(t)) / t^2.
    # For X = D - D' the characteristic function is exp(-2 Cin(t)).
    def integrand(t: float) -> float:
        cin = np.euler_gamma + np.log(t) - special.sici(t)[1]
        return -np.expm1(-2 * cin) / t**2

    # Past this point phi is below 1e-5, and replacing it by its envelope costs under 1e-10.
    end = 200.0
    rest = 1 / end - np.exp(-2 * np.euler_gamma) / (3 * end**3)
    return float((integrate.quad(integrand, 0, end, limit=200)[0] + rest) / (2 * np.pi))
