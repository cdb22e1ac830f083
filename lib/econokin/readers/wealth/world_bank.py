"""The World Bank's indicator files and its Poverty and Inequality Platform (PIP)."""

import re

import numpy as np
import pandas as pd

from econokin.errors import InputError
from econokin.readers.table import PathLike, listing, plain
from econokin.readers.wealth.records import Records, only, tables_with

_INDICATOR_HEADER = ("Country Name", "Country Code", "Indicator Code")
_PIP_HEADER = ("country_code", "reporting_year", "reporting_level", "welfare_type", "decile1")
_LEVELS = ("rural", "urban", "national")  # from the least preferred
DECILES = [f"decile{k}" for k in range(1, 11)]

# Regions, income groups and lending groups, which the files list among the countries.
_AGGREGATES = (
    "AFE|AFW|ARB|CAA|CEA|CEB|CEU|CLA|CME|CSA|CSS|EAP|EAR|EAS|ECA|ECS|EMU|EUU|FCS|HIC|HPC|IBD|IBT|"
    "IDA|IDB|IDX|INX|LAC|LCN|LDC|LIC|LMC|LMY|LTE|MEA|MIC|MNA|NAC|NOC|OEC|OED|OSS|PRE|PSS|PST|SAS|"
    "SSA|SSF|SST|TEA|TEC|TLA|TMN|TSA|TSS|UMC|WLD"
)
# Codes of older releases, and those that replaced them.
_RECODED = {
    "ADO": "AND",
    "IMY": "IMN",
    "KSV": "XKX",
    "ROM": "ROU",
    "TMP": "TLS",
    "WBG": "PSE",
    "ZAR": "COD",
}


def read_world_bank(
    path: PathLike,
    indicator: str | None = None,
    *,
    release: str | None = None,
    aggregates: bool = False,
) -> pd.DataFrame:
    """One of the World Bank's development indicators, a row for each country and year.

    Parameters
    ----------
    path
        A download (CSV, zip or workbook), or a folder to search.
    indicator
        Its code, such as "SI.POV.GINI". It may be left out if there is only one.
    release
        The date of the release, or its start, such as "2016". The default is the newest.
    aggregates
        Keep regions and income groups.

    Returns
    -------
    pandas.DataFrame
        ``iso3``, ``country``, ``year`` and ``value``, in the Bank's units, without the years that
        have no value. Old codes such as ZAR are brought up to date. ``attrs`` has the
        ``indicator`` and the ``release`` ("" if the file gives none).

    Examples
    --------
    >>> from pathlib import Path
    >>> from econokin.readers import read_world_bank
    >>> _ = Path("gini.csv").write_text(
    ...     "Country Name,Country Code,Indicator Code,2019,2020\\nErewhon,ERE,SI.POV.GINI,,41.5\\n")
    >>> read_world_bank("gini.csv")
      iso3  country  year  value
    0  ERE  Erewhon  2020   41.5
    """
    tables = tables_with(path, _INDICATOR_HEADER, "World Bank indicator file")
    files = [Records(table, _INDICATOR_HEADER, "Indicator Code") for table in tables]
    codes = [[code.upper() for code in file.text("Indicator Code")] for file in files]
    offered = sorted(set().union(*codes))
    if indicator is None and len(offered) > 1:
        raise InputError(f"{path} has several indicators; choose one of {listing(offered)}")
    indicator = (indicator or offered[0]).upper()
    if indicator not in offered:
        raise InputError(f"{path} has no indicator {indicator!r}, only {listing(offered)}")
    for file, own in zip(files, codes, strict=True):
        file.rows = file.rows[np.array(own) == indicator]

    dated = {file: _release(file) for file in files if len(file.rows)}
    dates = [date for date in dated.values() if date.startswith(str(release or ""))]
    if not dates:
        known = listing(sorted({date or "undated" for date in dated.values()}))
        raise InputError(f"{path} has no release {release!r} of {indicator}, only {known}")
    newest = {file.table: file for file, date in dated.items() if date == max(dates)}
    frame = _long(newest[only(list(newest), f"file of {indicator}")], aggregates)
    frame.attrs.update(indicator=indicator, release=max(dates))
    return frame


def _release(file: Records) -> str:
    for row in file.table.head(file.header_row):
        cells = [cell for cell in row if cell]
        if len(cells) > 1 and plain(cells[0]) == "last updated date":
            return cells[1][:10]
    return ""


def _long(file: Records, aggregates: bool) -> pd.DataFrame:
    years = {int(name): j for name, j in file.columns.items() if re.fullmatch(r"\d{4}", name)}
    if not years:
        raise InputError(f"{file.table.source} has no columns headed by years")
    codes = pd.Series(file.text("Country Code")).str.upper().replace(_RECODED)
    file.refuse(codes.duplicated().to_numpy(), "Country Code", "comes twice")
    values = file.table.numbers(file.rows, list(years.values()))
    frame = pd.DataFrame(
        {
            "iso3": np.repeat(codes.to_numpy(), len(years)),
            "country": np.repeat(file.text("Country Name"), len(years)),
            "year": np.tile(list(years), len(codes)),
            "value": values.ravel(),
        }
    ).dropna()
    if not aggregates:
        frame = frame[~frame["iso3"].str.fullmatch(_AGGREGATES)]
    return frame.sort_values(["iso3", "year"], ignore_index=True)


def read_pip(path: PathLike, *, latest: bool = False) -> pd.DataFrame:
    """Decile shares of income or consumption, from the Poverty and Inequality Platform.

    Parameters
    ----------
    path
        The country-level download, or a folder to search.
    latest
        Keep one survey for each country: the newest with all ten deciles. A national survey is
        preferred to any urban or rural one, and in a year with both, income to consumption.

    Returns
    -------
    pandas.DataFrame
        A row for each survey: ``iso3``, ``country``, ``region``, ``year``, ``level`` (national,
        urban or rural), ``welfare`` (income or consumption), ``population``, ``mean``,
        ``median``, ``gini``, and ``decile1`` to ``decile10`` as fractions.

    Examples
    --------
    >>> from pathlib import Path
    >>> from econokin.readers import read_pip
    >>> deciles = ",".join(f"decile{k}" for k in range(1, 11))
    >>> _ = Path("pip.csv").write_text(
    ...     f"country_code,reporting_year,reporting_level,welfare_type,{deciles}\\n"
    ...     "ERE,2020,national,income" + ",0.05" * 9 + ",0.55\\n")
    >>> shares = read_pip("pip.csv").filter(like="decile").iloc[0]
    >>> round(ek.LorenzCurve.from_shares(shares).gini, 2)
    0.45
    """
    what = "file of the World Bank's Poverty and Inequality Platform"
    file = Records(only(tables_with(path, _PIP_HEADER, what), what), _PIP_HEADER, "welfare_type")

    def has(name: str) -> bool:
        return plain(name) in file.columns

    names = {"country": "country_name", "region": "region_name"}
    figures = {"population": "reporting_pop", "mean": "mean", "median": "median", "gini": "gini"}
    frame = pd.DataFrame(
        {
            "iso3": [code.upper() for code in file.text("country_code")],
            **{ours: file.text(name) if has(name) else "" for ours, name in names.items()},
            "year": file.integers("reporting_year"),
            "level": list(map(plain, file.text("reporting_level"))),
            "welfare": list(map(plain, file.text("welfare_type"))),
            **{ours: file.numbers(name) if has(name) else np.nan for ours, name in figures.items()},
            **{name: file.numbers(name) for name in DECILES},
        }
    )
    file.refuse(~frame["level"].isin(_LEVELS).to_numpy(), "reporting_level", "is not a known level")
    totals = frame[DECILES].sum(axis=1, skipna=False).to_numpy()
    file.refuse(np.abs(totals - 1) > 0.02, "country_code", "has deciles that do not add up to 1")
    # A download with several poverty lines repeats each survey.
    frame = frame.drop_duplicates()
    if latest:
        frame = frame.dropna(subset=DECILES)
        level = frame["level"].map(_LEVELS.index)
        frame = frame.assign(rank=level).sort_values(["rank", "year", "welfare"])
        frame = frame.drop_duplicates("iso3", keep="last").drop(columns="rank")
    return frame.sort_values(["iso3", "year", "level", "welfare"], ignore_index=True)
