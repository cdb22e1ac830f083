"""What the solvers share: their checks on the tax, and the error for a tax that cannot work."""

from collections.abc import Callable

import numpy as np

from econokin.errors import InputError
from econokin.measures.sample import Floats
from econokin.taxes import Tax

Schedule = Tax | Callable[[float], float]
# Outside these, double precision no longer resolves the density.
LEAST_CHI, GREATEST_CHI = 1e-4, 1e4


class NoStationaryState(InputError):
    """The tax cannot hold wealth in balance. The message says why.

    Attributes
    ----------
    critical_threshold : float or None
        When the exemption is too high for scheme I, the value it must stay below.

    Examples
    --------
    >>> from econokin import fokker_planck as fp
    >>> try:
    ...     fp.stationary(chi=1.0, tax=fp.ThresholdTax(1.5))
    ... except fp.NoStationaryState as error:
    ...     print(round(error.critical_threshold, 4))
    1.3888
    """

    def __init__(self, message: str, critical_threshold: float | None = None) -> None:
        super().__init__(message)
        self.critical_threshold = critical_threshold


def schedule_on(tax: Tax, wealth: Floats) -> Floats:
    """g(w) on a grid, checked."""
    try:
        with np.errstate(over="ignore"):
            owed = tax(wealth)
    except (ArithmeticError, TypeError, ValueError) as error:
        raise InputError(
            f"the tax schedule must give a number for each wealth from {wealth[0]:.3g} "
            f"to {wealth[-1]:.3g}, but it raised {type(error).__name__}: {error}"
        ) from error
    if not (owed >= 0).all():
        at = np.argmin(owed >= 0)
        raise InputError(
            f"a tax schedule must be zero or more, but g({wealth[at]:.3g}) is {owed[at]:.3g}"
        )
    # Nobody lives where a steep schedule overflows, so the cap changes nothing.
    return np.minimum(owed, 1e100)
