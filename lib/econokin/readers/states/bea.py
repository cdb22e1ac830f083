"""Regional tables of the Bureau of Economic Analysis: personal income and price parities.

A line is found by its description, because line codes change between releases.
"""

import re
from dataclasses import replace

import pandas as pd
import pyarrow.compute as pc

from econokin.readers.states.cells import by_year, year_columns
from econokin.readers.states.names import state_rows
from econokin.readers.table import Table, plain

_INCOME = {"income": r"per capita personal income( dollars)?( \d)?"}
_PRICES = {
    "price_parity": r"rpps? all items( \d)?",
    "rent_parity": r"rpps? (services )?(housing|rents)( \d)?",
}


def _descriptions(table: Table) -> tuple[dict[str, int], list[str]]:
    """The header, and what each row holds. A table of one statistic says that in its title."""
    found = table.find_header("GeoFIPS", "GeoName") or table.find_header("Geo FIPS", "Geo Name")
    top, header = found or (0, {})
    header = {name.replace("geo ", "geo"): column for name, column in header.items()}
    if not year_columns(header):
        return {}, []
    if "description" in header:
        return header, [plain(text) for text in table.columns[header["description"]].to_pylist()]
    titles = [re.sub(r"^sa(inc|rpp)\w* ", "", plain(row[0])) for row in table.head(top)]
    lines = "|".join((_INCOME | _PRICES).values())
    return header, [next((t for t in titles if re.fullmatch(lines, t)), "")] * table.height


def recognise_income(table: Table) -> bool:
    return any(re.fullmatch(_INCOME["income"], text) for text in _descriptions(table)[1])


def recognise_prices(table: Table) -> bool:
    # SARPP may be sorted by line, and then its first rows all hold real income.
    return any(re.match(r"rpps? |real personal income", text) for text in _descriptions(table)[1])


def read_income(table: Table) -> pd.DataFrame:
    return _read(table, _INCOME, whole=True)


def read_prices(table: Table) -> pd.DataFrame:
    # No parity reaches 1,000, so the mark in 90,125 is a decimal one, whichever it is.
    columns = [pc.replace_substring(column, ",", ".") for column in table.columns]
    return _read(replace(table, columns=columns, decimal="."), _PRICES, whole=False)


def _read(table: Table, lines: dict[str, str], *, whole: bool) -> pd.DataFrame:
    header, descriptions = _descriptions(table)
    codes = table.numbers(slice(None), header["geofips"], whole=True, strict=False)
    # States are 01000 to 56000. Counties fall between, and regions lie above.
    is_state = (codes % 1000 == 0) & (codes > 0) & (codes <= 56000)
    parts = []
    for name, line in lines.items():
        found = [
            i for i, text in enumerate(descriptions) if is_state[i] and re.fullmatch(line, text)
        ]
        rows, states = state_rows(table, found, header["geoname"])
        parts.append(by_year(table, rows, states, year_columns(header), name, whole=whole))
    return pd.concat(parts).dropna(how="all", subset=list(lines))
