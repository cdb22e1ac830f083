"""The table of states: the study's own, and the checks on a user's."""

import numpy as np
import pandas as pd

from econokin._bundled import data_file
from econokin._checks import number, whole
from econokin.errors import InputError

MOST_STATES = 5_000
MOST_AGENTS = 2_000_000_000

_LIMITS: dict[str, dict[str, float]] = {
    "population": {"low": 0, "high": MOST_AGENTS},
    "wealth": {"low": -1e12, "high": 1e12},
    "production": {"low": 0, "high": 1e12},
    "tax": {"low": 0, "high": 1},
    "cost": {"low": 0, "high": 1},
}
COLUMNS = ["name", *_LIMITS]


def published_states(table: int) -> pd.DataFrame:
    """Return the states of one of the study's tables, ready for :func:`simulate`.

    Parameters
    ----------
    table
        3: six equal states. 4: production and cost rise together. 5: unequal starts.
        6: California, New York, Florida, Texas and two average states.
        What a table leaves out is as in Table 3, with the cost of Table 4's middle states.

    Examples
    --------
    >>> from econokin import migration
    >>> migration.published_states(6).set_index("name").loc["Texas", "population"].item()
    3000
    """
    table = whole("table", table, low=3, high=6)
    return checked(pd.read_csv(data_file(f"migration-table-{table}.csv")))


def checked(states: pd.DataFrame) -> pd.DataFrame:
    """Return a copy of the model's columns of a table, or say what is wrong with it."""
    wanted = ", ".join(COLUMNS)
    if not isinstance(states, pd.DataFrame):
        kind = type(states).__name__
        raise InputError(f"states must be a DataFrame with the columns {wanted}, not {kind}")
    for column in COLUMNS:
        found = list(states.columns).count(column)
        if found != 1:
            fault = "no" if found == 0 else "more than one"
            raise InputError(f"states has {fault} column {column!r}; it needs {wanted}")
    if not 1 <= len(states) <= MOST_STATES:
        raise InputError(f"states must have 1 to {MOST_STATES:,} rows, not {len(states):,}")

    table = states[COLUMNS].reset_index(drop=True)
    names = table["name"]
    if names.isna().any():
        raise InputError(f"the state in row {names.isna().argmax() + 1} has no name")
    if names.duplicated().any():
        raise InputError(f"two states are named {names[names.duplicated()].tolist()[0]!r}")
    for column, limits in _LIMITS.items():
        table[column] = [
            number(f"{column} of {name!r}", value, **limits)
            for name, value in zip(names, table[column], strict=True)
        ]
    for name, people in zip(names, table["population"], strict=True):
        if not people.is_integer():
            raise InputError(f"population of {name!r} must be a whole number, not {people}")
    table["population"] = table["population"].astype(np.int64)
    agents = table["population"].sum()
    if not 1 <= agents <= MOST_AGENTS:
        raise InputError(f"the states must hold 1 to {MOST_AGENTS:,} agents, not {agents:,}")
    return table
