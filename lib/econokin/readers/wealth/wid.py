"""Tables exported from the World Inequality Database."""

import re

import numpy as np
import pandas as pd

from econokin.errors import InputError
from econokin.readers.folder import find_tables
from econokin.readers.table import PathLike, Table
from econokin.readers.wealth.records import Records

_HEADER = ("Percentile", "Year")
# The first line of a column's header, such as sptinc_z_CH or shweal_992_j_US.
_SERIES = re.compile(r"([a-z]{6}\w*)_([a-z]{2}(?:-\w+)?)(?:\s|$)", re.IGNORECASE)


def read_wid(path: PathLike) -> pd.DataFrame:
    """Series from WID.world, exported with a column for each country or region.

    Parameters
    ----------
    path
        An export, or a folder, all of whose exports are joined.

    Returns
    -------
    pandas.DataFrame
        ``code`` and ``area``, ``variable`` (such as "sptinc_z", shares of pre-tax income),
        ``percentile`` (such as "p90p100"), ``year`` and ``value``, without empty values.

    Examples
    --------
    >>> from pathlib import Path
    >>> from econokin.readers import read_wid
    >>> _ = Path("wid.csv").write_text(
    ...     'Percentile;Year;"sptinc_z_EW\\nPre-tax income\\nErewhon"\\np90p100;2019;0.35\\n')
    >>> read_wid("wid.csv")
      code     area  variable percentile  year  value
    0   EW  Erewhon  sptinc_z    p90p100  2019   0.35
    """
    tables = find_tables(path, _is_export, what="export of WID.world")
    frame = pd.concat([part for table in tables for part in _series(table)]).dropna()
    key = ["variable", "code", "percentile", "year"]
    frame = frame.drop_duplicates([*key, "value"])
    if (twice := frame.duplicated(key)).any():
        clash = ", ".join(map(str, frame.loc[twice, key].iloc[0]))
        raise InputError(f"{path} has two values for {clash}; give the path of one export")
    return frame.sort_values(key, ignore_index=True)


def _is_export(head: Table) -> bool:
    found = head.find_header(*_HEADER)
    return found is not None and any(map(_SERIES.match, head.row(found[0])))


def _series(table: Table) -> list[pd.DataFrame]:
    file = Records(table, _HEADER, "Year")
    # Each column's header names one percentile for all its rows, wrongly. The rows are right.
    percentiles = [text.lower() for text in file.text("Percentile")]
    odd = np.array([not re.fullmatch(r"(p[\d.]+){1,2}|pall", text) for text in percentiles])
    file.refuse(odd, "Percentile", "is not like p90p100")
    years = file.integers("Year")
    return [
        pd.DataFrame(
            {
                "code": series[2].upper(),
                "area": header.splitlines()[-1].strip(),
                "variable": series[1].lower(),
                "percentile": percentiles,
                "year": years,
                "value": table.numbers(file.rows, column),
            }
        )
        for column, header in enumerate(table.row(file.header_row))
        if (series := _SERIES.match(header))
    ]
