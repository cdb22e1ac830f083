"""Other data that we might have been given. Refitting to them shows how sure a fit is."""

import numpy as np

from econokin.errors import InputError
from econokin.measures import LorenzCurve
from econokin.measures.sample import Floats

# No share is trusted further than this, so that even exact data reveal a parameter with no effect.
LEAST_SCATTER = 1e-5
_SINGLE_ROWS = _BLOCKS = 5000


def bootstrap(
    curve: LorenzCurve,
    points: Floats,
    resamples: int,
    sample_size: int | None,
    random: np.random.Generator,
) -> Floats:
    """Shares at `points` in samples drawn with replacement from the rows, weights attached."""
    people, held, rows = _blocks(curve)
    # Unequal weights make a block count for fewer rows than it has; the draws shrink to match.
    fraction = 1.0 if sample_size is None else sample_size / (len(curve.population) - 1)
    draws, chances = max(round(rows.sum() * fraction), 2), rows / rows.sum()
    shares = np.empty((resamples, len(points)))
    done = 0
    for _ in range(2 * resamples):
        copies = random.multinomial(draws, chances) / rows
        population, total = np.r_[0, np.cumsum(copies * people)], np.r_[0, np.cumsum(copies * held)]
        if total[-1] > 1e-12:  # Otherwise it drew only debtors and the penniless.
            shares[done] = np.interp(points, population / population[-1], total / total[-1])
            done += 1
        if done == resamples:
            return shares
    raise InputError(
        "most resamples of these rows have no positive total, so shares of it mean nothing; "
        "the sample is too small, or its debts nearly cancel its assets"
    )


def _blocks(curve: LorenzCurve) -> tuple[Floats, Floats, Floats]:
    """For runs of neighbouring rows: their share of people and of wealth, and Kish's row count.

    Neighbours in a large sorted sample are nearly alike, so a resample need only say how many it
    takes from each run. The rows at both ends, which are not alike, stay single.
    """
    sizes = np.diff(curve.population)
    edges = np.arange(len(sizes) + 1)
    if len(sizes) > 2 * _SINGLE_ROWS + _BLOCKS:
        middle = np.linspace(_SINGLE_ROWS, len(sizes) - _SINGLE_ROWS, _BLOCKS + 1).astype(int)
        edges = np.r_[edges[:_SINGLE_ROWS], middle, edges[-_SINGLE_ROWS:]]
    people, squares = np.add.reduceat(sizes, edges[:-1]), np.add.reduceat(sizes**2, edges[:-1])
    rows = np.divide(people**2, squares, out=np.ones(len(people)), where=squares > 0)
    return people, np.diff(curve.share[edges]), rows


def scatter(
    fitted: Floats, sse: float, spare: int, resamples: int, random: np.random.Generator
) -> Floats:
    """The fitted shares plus independent errors as large as the residuals.

    Each row has its own size of error, because `spare` degrees of freedom say only so much about
    it. For a linear model, the refits then give the textbook intervals from Student's t.
    """
    variance = max(sse, spare * LEAST_SCATTER**2) / random.chisquare(spare, (resamples, 1))
    return fitted + np.sqrt(variance) * random.standard_normal((resamples, len(fitted)))
