"""Lorenz curves of the Affine Wealth Model, quick enough for a bootstrap.

By duality and the affine map, every such curve follows from one without an oligarch or debt.
Those form a smooth surface over two coordinates, which a Chebyshev series follows to about 1e-5.

The coordinates are log max(χ, ζ), a tilt, and κ. The tilt is ζ/χ - 1 below the transition and
1 - χ/ζ above it, so it runs from -1 (a fair coin) through 0 to the oligarch's share.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev

from econokin.fokker_planck import stationary
from econokin.measures.sample import Floats

LOG_WEAKEST, LOG_STRONGEST = math.log(0.002), math.log(500)
_DEGREES = [23, 13]


def curves(coordinates: Floats, points: Floats) -> Floats:
    """A row of shares at `points` for each row of three coordinates."""
    log_strength, tilt, debt = coordinates.T
    across = 2 * (log_strength - LOG_WEAKEST) / (LOG_STRONGEST - LOG_WEAKEST) - 1
    terms = chebyshev.chebvander2d(across, 1 - 2 * abs(tilt), _DEGREES)
    plain = terms @ _coefficients(points.tobytes())
    kept, debt = 1 - np.maximum(tilt, 0)[:, None], debt[:, None]
    return (kept * plain - debt * points) / (1 - debt)


@lru_cache(maxsize=16)
def _coefficients(packed_points: bytes) -> Floats:
    points = np.frombuffer(packed_points)
    grid = np.meshgrid(*(chebyshev.chebpts2(degree + 1) for degree in _DEGREES))
    across, up = (axis.ravel() for axis in grid)
    strengths = np.exp(LOG_WEAKEST + (LOG_STRONGEST - LOG_WEAKEST) * (across + 1) / 2)
    shares = [
        stationary(chi, advantage=chi * ratio).lorenz(points)
        for chi, ratio in zip(strengths, (up + 1) / 2, strict=True)
    ]
    return np.asarray(np.linalg.solve(chebyshev.chebvander2d(across, up, _DEGREES), shares), float)
