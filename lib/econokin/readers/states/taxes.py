"""The historical table of the Census Bureau's survey of state government tax collections."""

import re

import numpy as np
import pandas as pd

from econokin.errors import InputError
from econokin.readers.states.cells import years_in
from econokin.readers.states.names import NAMES, state_in
from econokin.readers.table import Table, plain

_ITEMS = {
    "total_tax": "c105",
    "property_tax": "t01",
    "sales_tax": "c107",
    "general_sales_tax": "t09",
    "income_tax": "c129",
    "individual_income_tax": "t40",
}
_NOT_AVAILABLE = -11111


def recognise(table: Table) -> bool:
    return table.find_header("Year", "Name", "C105") is not None


def read(table: Table) -> pd.DataFrame:
    top, header = table.find_header("Year", "Name", "C105") or (0, {})
    for code in _ITEMS.values():
        if code not in header:
            raise InputError(f"{table.where(top)}: the tax table has no column {code.upper()}")
    totals = table.numbers(slice(None), header["c105"], whole=True, strict=False)
    states = {}
    for row, text in enumerate(table.columns[header["name"]].to_pylist()):
        government = re.match(r"(\w\w) (state )?govt", plain(text))
        if government and government[1].upper() in (*NAMES, "US"):
            states[row] = NAMES.get(government[1].upper())
        elif row > top and text and not np.isnan(totals[row]):
            states[row] = state_in(table, row, header["name"])
    rows = [row for row, state in states.items() if state]
    amounts = table.numbers(rows, [header[code] for code in _ITEMS.values()], whole=True)
    # Beside a total, a gap is a tax that the state does not levy: the files wrote 0 until 2013.
    amounts[np.isnan(amounts) & (amounts[:, :1] > 0)] = 0
    amounts[amounts == _NOT_AVAILABLE] = np.nan
    frame = pd.DataFrame(1000 * amounts, columns=list(_ITEMS))
    return frame.assign(
        state=[states[row] for row in rows], year=years_in(table, rows, header["year"])
    )
