"""Table B19083 of the American Community Survey: the Gini index of household income."""

import re

import numpy as np
import pandas as pd

from econokin.errors import InputError
from econokin.readers.states.cells import mostly_fractions, without_survey_marks
from econokin.readers.states.names import state_named, state_rows
from econokin.readers.table import Table, plain

# The headings of the area's code, its name, the estimate and the margin.
_LAYOUTS = (
    ("geo id", "name", "b19083 001e", "b19083 001m"),  # data.census.gov
    ("geo id", "geo display label", "hd01 vd01", "hd02 vd01"),  # American FactFinder
)


def _columns(table: Table) -> tuple[int, dict[str, int]] | None:
    for layout in _LAYOUTS:
        if found := table.find_header(*layout[1:3]):
            top, header = found
            roles = zip(("code", "name", "gini", "margin"), layout, strict=True)
            return top, {role: header[name] for role, name in roles if name in header}
    return None


def _across(table: Table) -> tuple[int, dict[tuple[str, str], int]] | None:
    """The row of values and the columns of a table saved as shown: ``Alabama!!Estimate``, ..."""
    found = table.find_header("Gini Index")
    columns = {}
    for row in table.head(found[0]) if found else []:
        for j, cell in enumerate(row):
            place, _, part = cell.partition("!!")
            if part and (state := state_named(place)):
                columns[state, plain(part)] = j
    return (found[0], columns) if found and columns else None


def recognise(table: Table) -> bool:
    found = _columns(table)
    if found is None:
        return _across(table) is not None
    if table.find_header("B19083_001E"):
        return True
    # FactFinder gave every table the same headings. No other with one estimate lies below 1.
    top, columns = found
    values = table.numbers(slice(top + 1, None), columns["gini"], whole=True, strict=False)
    return mostly_fractions(values) and table.find_header("HD01_VD02") is None


def read(table: Table) -> pd.DataFrame:
    table = without_survey_marks(table)
    frame = _read_down(table) if _columns(table) else _read_across(table)
    for state, value in frame.loc[(frame["gini"] < 0) | (frame["gini"] > 1)].to_numpy()[:1, :2]:
        raise InputError(f"{table.source}: the Gini index of {state}, {value:g}, is not in 0 to 1")
    # Like the year, the length of the survey is in the file's name alone.
    span = re.search(r"(?<!\d)([135])(?:YR|Y\d{4}|[-_ ]?year)", table.source, re.IGNORECASE)
    return frame.dropna(subset="gini").assign(span=int(span[1]) if span else 1)


def _read_down(table: Table) -> pd.DataFrame:
    top, columns = _columns(table) or (0, {})
    code, name = columns.get("code"), columns["name"]
    # The code tells a state from a city or county of the same name, and from a part of a state.
    candidates = [
        i
        for i, row in enumerate(table.rows[top + 1 :], start=top + 1)
        if (state_named(row[name]) if code is None else row[code].upper().startswith("0400000US"))
    ]
    rows, states = state_rows(table, candidates, name)
    values = {
        role: table.numbers(rows, columns[role]) if role in columns else np.nan
        for role in ("gini", "margin")
    }
    return pd.DataFrame({"state": states, **values})


def _read_across(table: Table) -> pd.DataFrame:
    row, columns = _across(table) or (0, {})
    values = dict(zip(columns, table.numbers([row], list(columns.values()))[0], strict=True))
    records = [
        (state, value, values.get((state, "margin of error"), np.nan))
        for (state, part), value in values.items()
        if part == "estimate"
    ]
    return pd.DataFrame(records, columns=["state", "gini", "margin"])
