"""The tables printed in the studies, ready to use offline."""

import pandas as pd

from econokin._bundled import data_file
from econokin.measures import LorenzCurve

__all__ = ["countries", "pnad_2017"]


def countries(*, corrected: bool = True) -> pd.DataFrame:
    """Gini index and spending rate of 139 countries, from the appendix of Santos (2016).

    Each value is the author's average of World Bank figures over 1998-2012. The
    names are in English, and the country codes are ours.

    Parameters
    ----------
    corrected : bool
        The row for Togo is printed with ``gini_sd`` 0.93 and ``omega`` 0.03. The first is
        impossible for a number between 0 and 1, and the second lies below the minimum of
        0.55 in the study's own Table 4.1. By default the two are exchanged. ``False`` gives
        the table as printed.

    Returns
    -------
    pandas.DataFrame
        A row for each country, in the printed order: ``iso3``, ``country``, ``gini``,
        ``gini_sd``, ``omega`` (the spending rate) and ``omega_sd``.

    Examples
    --------
    >>> from econokin import studies
    >>> float(studies.countries().set_index("iso3").omega["TGO"])
    0.93
    >>> float(studies.countries(corrected=False).set_index("iso3").omega["TGO"])
    0.03
    """
    table = pd.read_csv(data_file("countries.csv"))
    if corrected:
        togo = table["iso3"] == "TGO"
        table.loc[togo, ["gini_sd", "omega"]] = table.loc[togo, ["omega", "gini_sd"]].to_numpy()
    return table


def pnad_2017() -> LorenzCurve:
    """Lorenz curve of Brazilian income in the 2017 household survey (PNAD).

    The curve joins the published points by straight lines, so its Gini index is a lower
    bound on that of the survey.

    Examples
    --------
    >>> from econokin import studies
    >>> bool(studies.pnad_2017()(0.5) < 0.5)
    True
    """
    table = pd.read_csv(data_file("pnad-2017.csv"))
    return LorenzCurve.from_points(table["population"], table["income"])
