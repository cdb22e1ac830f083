"""Census Bureau population estimates with components of change (the ALLDATA files)."""

import numpy as np
import pandas as pd

from econokin.readers.states.cells import by_year, year_columns
from econokin.readers.states.names import state_rows
from econokin.readers.table import Table

_STATE_LEVEL = 40
_PREFIXES = {
    "population": "popestimate",
    "change": "npopchg",
    "net_domestic": "domesticmig|internalmig",
    "net_international": "internationalmig",
}


def _header(table: Table) -> tuple[int, dict[str, int]] | None:
    # In a county file, STNAME is the state.
    return table.find_header("SUMLEV", "STNAME") or table.find_header("SUMLEV", "NAME")


def recognise(table: Table) -> bool:
    found = _header(table)
    return found is not None and all(
        year_columns(found[1], _PREFIXES[name]) for name in ("population", "net_domestic")
    )


def read(table: Table) -> pd.DataFrame:
    top, header = _header(table) or (0, {})
    levels = table.numbers(slice(None), header["sumlev"], whole=True, strict=False)
    candidates = [row for row in np.flatnonzero(levels == _STATE_LEVEL).tolist() if row > top]
    rows, states = state_rows(table, candidates, header.get("stname", header.get("name", 0)))
    years = year_columns(header, _PREFIXES["population"])
    frame = by_year(table, rows, states, years, "population", whole=True)
    for name, prefix in list(_PREFIXES.items())[1:]:
        columns = year_columns(header, prefix)
        # A series starts on census day, so its first changes cover April to June alone.
        if min(years) % 10 == 0:
            columns.pop(min(years), None)
        part = by_year(table, rows, states, columns, name, whole=True)
        frame = frame.merge(part, how="left", on=["state", "year"]) if len(part) else frame
    return frame.reindex(columns=["state", "year", *_PREFIXES])
