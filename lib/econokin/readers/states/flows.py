"""State-to-state migration flows from the American Community Survey.

Up to 2023 a table is a matrix cut into printed pages, with its headings repeated across and
down. From 2024 it is a list with a row for each pair of states.
"""

import re

import numpy as np
import pandas as pd

from econokin.errors import InputError
from econokin.readers.states.cells import YEAR, without_survey_marks
from econokin.readers.states.names import state_in, state_named, state_rows
from econokin.readers.table import Table, listing, plain

_NOW = re.compile(r"current residence")
_BEFORE = re.compile(r"(different state of )?residence (1|one) year ago")
_MARGIN = re.compile(r"moe|margin of error")


def _headings(table: Table) -> tuple[int, int, int] | None:
    """The row that says Estimate, and the first columns headed as destination and as origin."""
    found = table.find_header("Estimate")
    if found is None:
        return None
    cells = [(j, plain(cell)) for row in table.head(found[0] + 1) for j, cell in enumerate(row)]
    now, before = ([j for j, cell in cells if words.match(cell)] for words in (_NOW, _BEFORE))
    return (found[0], min(now), min(before)) if now and before else None


def _names_row(table: Table, top: int) -> int | None:
    """The row above the estimates that names the states of a matrix. A list has none."""
    above = table.head(top)
    return next((i for i in reversed(range(top)) if any(map(state_named, above[i]))), None)


def recognise(table: Table) -> bool:
    found = _headings(table)
    if found is None:
        return False
    top, now, before = found
    # The sheets of totals beside a list have the same headings, but name one state in a row.
    return _names_row(table, top) is not None or any(
        state_named(row[now]) and state_named(row[before]) for row in table.head()[top:]
    )


def read(table: Table) -> pd.DataFrame:
    top, now, before = _headings(table) or (0, 0, 0)
    table = without_survey_marks(table)
    headings = [plain(cell) for cell in table.rows[top]]
    estimates = [j for j, name in enumerate(headings) if name == "estimate"]
    margins = [j for j, name in enumerate(headings) if _MARGIN.match(name)]
    labels, other_labels = sorted((now, before))
    # A row of data has a state or a count. Spacers, repeated headings and footnotes have neither.
    candidates = [
        i
        for i, row in enumerate(table.rows[top + 1 :], start=top + 1)
        if state_named(row[labels]) or any(re.fullmatch(r"\d[\d\W]*", row[j]) for j in estimates)
    ]
    rows, states = state_rows(table, candidates, labels)
    names_row = _names_row(table, top)
    if names_row is None:
        pairs = [(estimates[0], margins[0] if margins else None)]
        others = [state_in(table, row, other_labels) for row in rows]
    else:
        columns = _matrix_columns(table, names_row, estimates, states)
        pairs = [(j, j + 1 if j + 1 in margins else None) for j in columns]
        others = [*columns.values()] * len(rows)
    spread = np.full((len(rows), len(pairs)), np.nan)
    given = {k: margin for k, (_, margin) in enumerate(pairs) if margin is not None}
    spread[:, list(given)] = table.numbers(rows, list(given.values()), whole=True)
    down, across = ("destination", "origin") if now < before else ("origin", "destination")
    frame = pd.DataFrame(
        {
            down: np.repeat(states, len(pairs)),
            across: others,
            "movers": table.numbers(rows, [j for j, _ in pairs], whole=True).ravel(),
            "margin": spread.ravel(),
        }
    ).dropna(subset=across)
    # Before 2010 the diagonal counts moves within a state.
    frame = frame[frame["origin"] != frame["destination"]]
    year = _year(table, top)
    return frame if year is None else frame.assign(year=year)


def _matrix_columns(
    table: Table, names_row: int, estimates: list[int], states: list[str]
) -> dict[int, str]:
    """The state of each column of estimates. The totals that come first have no name."""
    named = [j for j in estimates if table.rows[names_row][j]]
    columns = {j: state for j in named if (state := state_in(table, names_row, j))}
    # Half a matrix would give net flows that look right and are not.
    if lone := sorted(set(states) ^ set(columns.values())):
        raise InputError(
            f"{table.source} is incomplete: it lacks the row or the column of {listing(lone, 4)}"
        )
    return columns


def _year(table: Table, top: int) -> int | None:
    titles = "\n".join(cell for row in table.head(top) for cell in row if cell)
    period = rf"({YEAR})(\s*[-–]\s*{YEAR})?"
    for pattern in (rf"flows[^:\n]*:\s*{period}", rf"{period}\s+American Community Survey"):
        periods = re.findall(pattern, titles, re.IGNORECASE)
        # Any single year settles it: the table for 2009 opens with a stray line about 2007-2009.
        for first, rest in sorted(periods, key=lambda period: bool(period[1])):
            if rest:
                raise InputError(
                    f"{table.source} averages the years {first}{rest}; "
                    "use the 1-year tables, and keep this one out of their folder"
                )
            return int(first)
    return None
