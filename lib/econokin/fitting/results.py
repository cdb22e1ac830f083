"""What fitting returns."""

from dataclasses import dataclass, field

import pandas as pd

from econokin.measures import LorenzCurve


@dataclass(frozen=True, eq=False)
class Fit:
    """What :func:`~econokin.fit` returns.

    Attributes
    ----------
    model, parameters
        The model's name, and its fitted parameters by name.
    sse
        The sum of squared residuals.
    residuals
        Observed minus fitted share, indexed by the population shares that were fitted.
    intervals
        ``(low, high)`` for each parameter, and for ``oligarch`` if the model has one. They are
        NaN when there are no more points than parameters.
    level, interval_kind
        For microdata the kind is "bootstrap": confidence intervals for sampling error. For
        grouped data it is "misfit": how far errors as large as the residuals would move the fit.
    score
        The sum of squares, raised by what the model gains from merely having parameters.
        Lower is better, among fits to the same data.
    gini, oligarch
        The fitted model's Gini index, and its oligarch's share (None if it can have none).
    curve, data
        The Lorenz curves of the fitted model and of the data.
    warnings
        A sentence for each parameter that is on a bound or not identified, and one if there
        are fewer than 30 observations.

    Examples
    --------
    >>> from econokin import studies
    >>> fit = ek.fit(studies.pnad_2017(), "lognormal")
    >>> fit.table.round(2)
           estimate   low  high
    sigma      1.04  0.99  1.08
    """

    model: str
    parameters: dict[str, float]
    sse: float
    residuals: pd.Series = field(repr=False)
    intervals: dict[str, tuple[float, float]] = field(repr=False)
    level: float = field(repr=False)
    interval_kind: str = field(repr=False)
    score: float = field(repr=False)
    gini: float = field(repr=False)
    oligarch: float | None = field(repr=False)
    curve: LorenzCurve = field(repr=False)
    data: LorenzCurve = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)

    @property
    def mean_error(self) -> float:
        """The mean absolute residual."""
        return float(self.residuals.abs().mean())

    @property
    def table(self) -> pd.DataFrame:
        """A row for each interval: ``estimate``, ``low`` and ``high``."""
        estimates = {**self.parameters, "oligarch": self.oligarch}
        rows = {name: (estimates[name], *interval) for name, interval in self.intervals.items()}
        return pd.DataFrame.from_dict(rows, orient="index", columns=["estimate", "low", "high"])


@dataclass(frozen=True, eq=False)
class Ranking:
    """What :func:`~econokin.rank_models` returns.

    Attributes
    ----------
    fits
        Each model's :class:`Fit` by name, the lowest score first.

    Examples
    --------
    >>> from econokin import studies
    >>> ranking = ek.rank_models(studies.pnad_2017(), ["gamma", "lognormal"])
    >>> ranking.best.model, list(ranking.table.index)
    ('lognormal', ['lognormal', 'gamma'])
    """

    fits: dict[str, Fit]

    @property
    def best(self) -> Fit:
        """The fit with the lowest score."""
        return next(iter(self.fits.values()))

    @property
    def table(self) -> pd.DataFrame:
        """A row for each model: how many ``parameters``, ``sse``, ``mean_error``, ``score``,
        ``gini`` and how many ``warnings``."""
        rows = [
            (len(fit.parameters), fit.sse, fit.mean_error, fit.score, fit.gini, len(fit.warnings))
            for fit in self.fits.values()
        ]
        columns = ["parameters", "sse", "mean_error", "score", "gini", "warnings"]
        return pd.DataFrame(rows, index=pd.Index(self.fits, name="model"), columns=columns)
