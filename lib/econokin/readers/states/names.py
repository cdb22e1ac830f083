"""The 50 states and the District of Columbia, and their names as agencies print them."""

import re
from functools import lru_cache

from econokin.errors import InputError
from econokin.readers.table import Table, plain

_LIST = """
AL Alabama, AK Alaska, AZ Arizona, AR Arkansas, CA California, CO Colorado, CT Connecticut,
DE Delaware, DC District of Columbia, FL Florida, GA Georgia, HI Hawaii, ID Idaho, IL Illinois,
IN Indiana, IA Iowa, KS Kansas, KY Kentucky, LA Louisiana, ME Maine, MD Maryland,
MA Massachusetts, MI Michigan, MN Minnesota, MS Mississippi, MO Missouri, MT Montana,
NE Nebraska, NV Nevada, NH New Hampshire, NJ New Jersey, NM New Mexico, NY New York,
NC North Carolina, ND North Dakota, OH Ohio, OK Oklahoma, OR Oregon, PA Pennsylvania,
RI Rhode Island, SC South Carolina, SD South Dakota, TN Tennessee, TX Texas, UT Utah,
VT Vermont, VA Virginia, WA Washington, WV West Virginia, WI Wisconsin, WY Wyoming
"""
NAMES = {entry[:2]: entry[3:] for entry in map(str.strip, _LIST.split(","))}
CODES = {name: code for code, name in NAMES.items()}

_BY_SPELLING = {plain(name): name for name in CODES}
# What the files list beside the states.
_ELSEWHERE = re.compile(
    r"total|united states|puerto rico|(u s |us )?(island area|virgin island)|foreign countr|abroad"
    r"|guam|american samoa|(commonwealth of the )?northern mariana"
)


@lru_cache(maxsize=4096)
def state_named(text: str) -> str | None:
    """The state that a cell names, whatever its case and its footnote mark."""
    return _BY_SPELLING.get(plain(text).rstrip("0123456789 "))


def state_in(table: Table, row: int, column: int) -> str | None:
    """The state in a cell that must name a place. None for the nation and the territories."""
    text = table.columns[column][int(row)].as_py()
    state = state_named(text)
    if state is None and not _ELSEWHERE.match(plain(text)):
        raise InputError(f"{table.where(row, column)}: {text[:60]!r} is not a US state")
    return state


def state_rows(table: Table, rows: list[int], column: int) -> tuple[list[int], list[str]]:
    """Those of `rows` that belong to a state, and their states."""
    found = {row: state for row in rows if (state := state_in(table, row, column))}
    return list(found), list(found.values())
