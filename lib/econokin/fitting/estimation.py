"""`fit` and `rank_models`."""

import math
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from econokin import _checks, _streams
from econokin.errors import EconokinWarning, InputError
from econokin.fitting import _resampling, _search
from econokin.fitting._families import FAMILIES, Family
from econokin.fitting.results import Fit, Ranking
from econokin.measures import LorenzCurve
from econokin.measures.sample import Floats, column

MOST_POINTS, MOST_RESAMPLES = 1000, 10_000


def fit(
    curve: LorenzCurve,
    model: str = "affine",
    *,
    points: ArrayLike | None = None,
    level: float = 0.95,
    resamples: int = 400,
    sample_size: int | None = None,
    seed: int = 1,
) -> Fit:
    """Fit a model's Lorenz curve to the data by least squares.

    Parameters
    ----------
    curve
        From :func:`~econokin.read_lorenz`, :func:`~econokin.lorenz` or a model.
    model
        A baseline: "lognormal" (``sigma``), "pareto" (``exponent``) or "gamma" (``shape``). Or a
        stationary yard sale: "tax" (``chi``), "advantage" (also ``advantage``) or "affine" (also
        ``debt``), whose parameters are those of :func:`econokin.fokker_planck.stationary`.
    points
        The population shares at which the curves are compared, up to 1,000. By default the
        points of a grouped table, and the 99 percentiles of microdata or of a longer table.
    level
        The share of refits that each interval covers.
    resamples
        How many refits make the intervals, from 20 to 10,000.
    sample_size
        For microdata, the number of independent observations if it is not the number of rows:
        fewer when each family has several rows, more when the weights count respondents.
    seed
        It moves the intervals and the score a little, and never the parameters.

    Warns
    -----
    EconokinWarning
        When a parameter is on a bound or is not identified.

    Examples
    --------
    >>> from econokin import studies
    >>> fit = ek.fit(studies.pnad_2017(), "advantage")
    >>> {name: round(value, 2) for name, value in fit.parameters.items()}, round(fit.sse, 3)
    ({'chi': 0.38, 'advantage': 0.41}, 0.001)
    """
    _check_names([model])
    result = _fit(model, _prepare(curve, points, level, resamples, sample_size, seed))
    for message in result.warnings:
        warnings.warn(message, EconokinWarning, stacklevel=2)
    return result


def rank_models(
    curve: LorenzCurve,
    models: Iterable[str] | None = None,
    *,
    points: ArrayLike | None = None,
    level: float = 0.95,
    resamples: int = 400,
    sample_size: int | None = None,
    seed: int = 1,
) -> Ranking:
    """Fit several models to the same data, and order them by a score that charges for parameters.

    With n points and k parameters the score is ``sse * (n + k) / (n - k)``. For microdata it adds
    twice the bootstrap covariance of the fitted and the observed shares, which is how much the
    model flatters itself by following sampling error.

    `models` defaults to all that have no more parameters than there are points. The other options
    are those of :func:`~econokin.fit`. Warnings are kept on each fit, and are not raised.

    Examples
    --------
    >>> from econokin import studies
    >>> list(ek.rank_models(studies.pnad_2017()).fits)[:3]
    ['advantage', 'affine', 'lognormal']
    """
    names = None if models is None else [models] if isinstance(models, str) else list(models)
    if names is not None:
        _check_names(names)
    task = _prepare(curve, points, level, resamples, sample_size, seed)
    if names is None:
        names = [name for name, family in FAMILIES.items() if len(family.names) <= len(task.points)]
    fits = sorted((_fit(name, task) for name in dict.fromkeys(names)), key=lambda one: one.score)
    return Ranking({one.model: one for one in fits})


@dataclass(frozen=True)
class _Task:
    """What all fits to one curve share. They see the same resamples, so scores compare fairly."""

    curve: LorenzCurve
    points: Floats
    level: float
    resamples: int
    seed: np.random.SeedSequence
    bootstrap: Floats | None


def _check_names(names: list[Any]) -> None:
    if not names:
        raise InputError("name at least one model")
    _checks.known("model", map(str, names), FAMILIES)


def _prepare(
    curve: Any, points: Any, level: Any, resamples: Any, sample_size: Any, seed: Any
) -> _Task:
    if not isinstance(curve, LorenzCurve):
        raise InputError(
            f"fitting needs a LorenzCurve, not {type(curve).__name__}; "
            "make one with ek.lorenz(values) or ek.read_lorenz(file)"
        )
    at = _default_points(curve) if points is None else _checked_points(points)
    if len(at) == 0:
        raise InputError("there is nothing to fit: the data need at least two rows or groups")
    level = _checks.number("level", level, above=0, below=1)
    resamples = _checks.whole("resamples", resamples, low=20, high=MOST_RESAMPLES)
    _checks.fits_in_memory(160 * resamples * len(at), f"{resamples:,} resamples")
    root = _streams.root(seed)
    if sample_size is not None:
        sample_size = _checks.whole("sample_size", sample_size, low=2, high=10**12)
        if curve.values is None:
            raise InputError("sample_size applies to microdata, and these data are grouped")
    shares = None
    if curve.values is not None:
        shares = _resampling.bootstrap(curve, at, resamples, sample_size, _streams.generator(root))
    return _Task(curve, at, level, resamples, root, shares)


def _default_points(curve: LorenzCurve) -> Floats:
    inner = np.asarray(curve.population[1:-1], dtype=float)
    if len(inner) <= (99 if curve.values is not None else MOST_POINTS):
        return np.unique(inner[(inner > 0) & (inner < 1)])
    return np.arange(1, 100) / 100


def _checked_points(points: Any) -> Floats:
    at = np.unique(column("points", points))
    outside = ~((at >= 0) & (at <= 1))
    if outside.any():
        raise InputError(f"points are population shares from 0 to 1, not {at[outside][0]:g}")
    at = at[(at > 0) & (at < 1)]  # Every model passes through both ends.
    if not 1 <= len(at) <= MOST_POINTS:
        raise InputError(f"give 1 to {MOST_POINTS:,} points between 0 and 1, not {len(at):,}")
    return at


def _fit(model: str, task: _Task) -> Fit:
    family, points = FAMILIES[model], task.points
    count, spare = len(family.names), len(points) - len(family.names)
    if spare < 0:
        raise InputError(
            f"the {model} model has {count} parameters, so it needs at least {count} points "
            f"between (0, 0) and (1, 1), and there are only {len(points)}"
        )
    shares = task.curve(points)
    found = _search.optima(family, points, shares)
    best, fitted = found[0], found[0].exact.curve(points)
    estimates = family.quantities(best.place[None])
    parameters = {name: float(estimates[name][0]) for name in family.names}

    intervals, score = dict.fromkeys(estimates, (math.nan, math.nan)), math.inf
    if spare > 0:
        others = task.bootstrap
        if others is None:
            random = _streams.generator(task.seed)
            others = _resampling.scatter(fitted, best.sse, spare, task.resamples, random)
        places = _search.refit(family, found, points, others)
        for name, values in family.quantities(places).items():
            low, high = np.quantile(values, [(1 - task.level) / 2, (1 + task.level) / 2])
            intervals[name] = float(low), float(high)
        # The floor leaves a tie between exact fits to the model with fewer parameters.
        score = max(best.sse, len(points) * _resampling.LEAST_SCATTER**2)
        score *= (len(points) + count) / spare
        if task.bootstrap is not None:
            followed = family.curves(places, points) * (others - others.mean(axis=0))
            score += 2 * float(followed.sum()) / (task.resamples - 1)

    doubts = [*_on_bounds(family, best, parameters), *_vague(family, parameters, intervals)]
    return Fit(
        model=model,
        parameters=parameters,
        sse=best.sse,
        residuals=pd.Series(shares - fitted, pd.Index(points, name="population"), name="residual"),
        intervals=intervals,
        level=task.level,
        interval_kind="misfit" if task.bootstrap is None else "bootstrap",
        score=score,
        gini=best.exact.gini,
        oligarch=best.exact.oligarch,
        curve=best.exact.curve,
        data=task.curve,
        warnings=tuple(f"in the {model} fit, {doubt}" for doubt in doubts),
    )


def _on_bounds(
    family: Family, best: _search.Optimum, parameters: dict[str, float]
) -> Iterator[str]:
    # The wall between two regions is no bound of the model.
    low = np.min([region.low for region in family.regions], axis=0)
    high = np.max([region.high for region in family.regions], axis=0)
    gaps = np.minimum(best.place - low, high - best.place)
    for name, gap in zip(best.region.steers, gaps, strict=True):
        if gap > 1e-6:
            continue
        if name in ("advantage", "debt") and parameters[name] <= 1e-6 * max(parameters["chi"], 1):
            yield f"{name} is on its bound of 0: the model fits as well without it"
        else:
            yield (
                f"{name} is on a bound of the search, at {parameters[name]:.4g}: "
                "the data lie beyond what this model can describe"
            )


def _vague(
    family: Family, parameters: dict[str, float], intervals: dict[str, tuple[float, float]]
) -> Iterator[str]:
    yardsticks = family.yardsticks(parameters)
    for name in parameters:
        low, high = intervals[name]
        if math.isnan(low):
            yield f"{name} is not identified: there are only as many points as parameters"
        elif high - low > yardsticks[name]:
            yield f"{name} is not identified: the data allow anything from {low:.3g} to {high:.3g}"
