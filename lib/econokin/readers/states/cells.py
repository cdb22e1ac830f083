"""What the layouts share: headers that hold years, and the Census Bureau's marks in cells."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow.compute as pc
from numpy.typing import NDArray

from econokin.errors import InputError
from econokin.readers.table import Table

YEAR = r"(?:19|20)\d\d"


def year_columns(header: dict[str, int], prefix: str = "x?") -> dict[int, int]:
    """The column of each year, among headings such as ``2021`` or ``NPOPCHG_2021``.

    By default an X may come first, as R puts one before a heading that is a number.
    """
    matches = {j: re.fullmatch(rf"(?:{prefix}) ?({YEAR})", name) for name, j in header.items()}
    return {int(match[1]): j for j, match in matches.items() if match}


def by_year(
    table: Table,
    rows: list[int],
    states: list[str],
    years: dict[int, int],
    name: str,
    *,
    whole: bool = False,
) -> pd.DataFrame:
    """A block with a row for each state and a column for each year, as state, year and `name`."""
    values = table.numbers(rows, list(years.values()), whole=whole)
    return pd.DataFrame(
        {
            "state": np.repeat(states, len(years)),
            "year": np.tile(list(years), len(states)),
            name: values.ravel(),
        }
    )


def years_in(table: Table, rows: list[int], column: int) -> NDArray[np.int64]:
    """A column that must hold a year in each of these rows."""
    years = table.numbers(rows, column, whole=True)
    for i in np.flatnonzero(~np.isin(years, np.arange(1800, 2200)))[:1]:
        text = table.row(rows[i])[column]
        raise InputError(f"{table.where(rows[i], column)}: {text!r} is not a year")
    return years.astype(np.int64)


def mostly_fractions(values: NDArray[np.float64]) -> bool:
    """Whether these could be an index that runs from 0 to 1."""
    return bool(np.sum(values <= 1) > np.sum(values > 1))


def without_survey_marks(table: Table) -> Table:
    """Drop the ± before a margin, and empty the cells that say "too few cases" or "no margin"."""
    marks = r"^(?:±|\+/[-−])\s*|^(?:N|N/A ?\d|\*+|-[2-9]{9}(?:\.0*)?)$"
    columns = [pc.replace_substring_regex(column, marks, "") for column in table.columns]
    # The Bureau's API writes its marks as numbers such as -666666666.
    stored = table.stored and [np.where(values < -2e8, np.nan, values) for values in table.stored]
    return replace(table, columns=columns, stored=stored)
