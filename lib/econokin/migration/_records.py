"""Turn the arrays of a running simulation into the tables of a :class:`Run`."""

import numpy as np
import pandas as pd

from econokin._compile import kernel
from econokin.migration._country import ACCOUNTS, WEEKS, Agents, States

STATISTICS = (
    "total_wealth",
    "mean_wealth",
    "median_wealth",
    "variance",
    "min_wealth",
    "max_wealth",
    "gini",
)


@kernel
def describe(wealth: np.ndarray, row: np.ndarray) -> None:
    """Write the STATISTICS of sorted wealth to ``row``, with NaN for those that do not exist."""
    count = len(wealth)
    row[:] = np.nan
    row[0] = total = wealth.sum()
    if count == 0:
        return
    mean = total / count
    squares = ranked = 0.0
    for i in range(count):
        squares += (wealth[i] - mean) * (wealth[i] - mean)
        ranked += (2 * i + 1 - count) * (wealth[i] - mean)
    row[1] = mean
    row[2] = 0.5 * (wealth[(count - 1) // 2] + wealth[count // 2])
    row[3] = squares / count
    row[4], row[5] = wealth[0], wealth[-1]
    if total > 0.0:
        row[6] = ranked / (count * total)


class Records:
    """A row for each state at each recorded week, and a last one for the country."""

    def __init__(self, names: pd.Series, weeks: np.ndarray, *, weekly: bool) -> None:
        self.names, self.weeks, self.weekly = names, weeks, weekly
        shape = (len(weeks), len(names) + 1)
        self.statistics = np.zeros((*shape, len(STATISTICS)))
        self.accounts = np.zeros((*shape, len(ACCOUNTS)))
        self.people = np.zeros((*shape, 3), np.int64)
        self.routes: list[np.ndarray] = []

    def add(self, states: States, agents: Agents) -> None:
        """Record the next week, and start the sums afresh."""
        row, start = len(self.routes), states.start
        for s in range(len(self.names)):
            describe(np.sort(agents.wealth[start[s] : start[s + 1]]), self.statistics[row, s])
        describe(np.sort(agents.wealth), self.statistics[row, -1])
        self.accounts[row, :-1] = states.accounts
        flows = states.flows
        self.people[row, :-1] = np.column_stack([np.diff(start), flows.sum(0), flows.sum(1)])
        for table in (self.accounts, self.people):
            table[row, -1] = table[row, :-1].sum(axis=0)
        origin, destination = np.nonzero(flows)
        rows = np.full(len(origin), row)
        self.routes.append(np.stack([rows, origin, destination, flows[origin, destination]]))
        states.accounts[:] = 0.0
        flows[:] = 0

    def history(self) -> pd.DataFrame:
        count, rows = len(self.names), np.arange(len(self.weeks))
        state = self.named(np.tile(np.arange(count), len(rows)))
        when = self._when(np.repeat(rows, count))
        return pd.DataFrame({**when, "state": state, **self._columns(slice(None, -1))})

    def national(self) -> pd.DataFrame:
        columns = self._columns(slice(-1, None))
        columns["moves"] = columns.pop("arrivals")
        del columns["departures"], columns["migrant_wealth"]
        return pd.DataFrame({**self._when(np.arange(len(self.weeks))), **columns})

    def flows(self) -> pd.DataFrame:
        rows, origin, destination, moves = np.concatenate(self.routes, axis=1)
        ends = {"origin": self.named(origin), "destination": self.named(destination)}
        return pd.DataFrame({**self._when(rows), **ends, "moves": moves})

    def named(self, states: np.ndarray) -> pd.Series:
        return self.names.take(states).reset_index(drop=True)

    def _when(self, rows: np.ndarray) -> dict[str, np.ndarray]:
        week = self.weeks[rows]
        year = -(-week // WEEKS)
        return {"year": year, "week": week} if self.weekly else {"year": year}

    def _columns(self, part: slice) -> dict[str, np.ndarray]:
        population, arrivals, departures = (self.people[:, part, k].ravel() for k in range(3))
        return {
            "population": population,
            **{name: self.statistics[:, part, k].ravel() for k, name in enumerate(STATISTICS)},
            **{name: self.accounts[:, part, k].ravel() for k, name in enumerate(ACCOUNTS)},
            "arrivals": arrivals,
            "departures": departures,
        }
