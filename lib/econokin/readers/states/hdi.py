"""Global Data Lab's subnational Human Development Index, with years across or down."""

import pandas as pd

from econokin.readers.states.cells import by_year, mostly_fractions, year_columns, years_in
from econokin.readers.states.names import state_rows
from econokin.readers.table import Table


def recognise(table: Table) -> bool:
    top, header = table.find_header("GDLCODE", "Region") or (0, {})
    if "shdi" in header and "year" in header:
        return True
    # With years across, a file does not name its indicator. Rule out those that are no index.
    columns = list(year_columns(header).values())
    return mostly_fractions(table.numbers(slice(top + 1, None), columns, whole=True, strict=False))


def read(table: Table) -> pd.DataFrame:
    _, header = table.find_header("GDLCODE", "Region") or (0, {})
    # By code, because Georgia is also a country and Florida a department of Uruguay.
    codes = table.columns[header["gdlcode"]].to_pylist()
    american = [row for row, code in enumerate(codes) if code.upper().startswith("USA")]
    rows, states = state_rows(table, american, header["region"])
    if "shdi" in header and "year" in header:
        years, values = years_in(table, rows, header["year"]), table.numbers(rows, header["shdi"])
        frame = pd.DataFrame({"state": states, "year": years, "hdi": values})
    else:
        frame = by_year(table, rows, states, year_columns(header), "hdi")
    return frame.dropna(subset="hdi")
