"""Build a table from rows that arrive in any order, at eight bytes a number."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from econokin.sweeps.identity import Scalar
from econokin.sweeps.jobs import Outcome


class Columns:
    """A column's type depends on its values alone, not on the order in which they came."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._numbers: dict[str, NDArray[np.float64]] = {}
        self._integers: dict[str, int] = {}
        self._others: dict[str, NDArray[np.object_]] = {}

    def put(self, index: int, row: Mapping[str, Scalar]) -> None:
        for name, value in row.items():
            if name not in self._numbers:
                self._numbers[name], self._integers[name] = np.full(self._size, np.nan), 0
            if type(value) is int and abs(value) <= 2**53:
                self._numbers[name][index] = value
                self._integers[name] += 1
            elif isinstance(value, float):
                self._numbers[name][index] = value
            elif value is not None:
                if name not in self._others:
                    self._others[name] = np.full(self._size, None, dtype=object)
                self._others[name][index] = value

    def frame(self) -> pd.DataFrame:
        columns = {name: self._column(name) for name in self._numbers}
        return pd.DataFrame(columns, index=range(self._size), copy=False)

    def _column(self, name: str) -> Any:
        numbers = self._numbers[name]
        if name in self._others:
            others = self._others[name]
            return pd.Series(np.where(pd.isna(others), numbers, others)).infer_objects()
        return numbers.astype(np.int64) if self._integers[name] == self._size else numbers


def side_by_side(left: pd.DataFrame, right: pd.DataFrame, suffix: str = "_result") -> pd.DataFrame:
    """Join two tables. Where a user's parameter has a name of ours, both columns are kept."""
    clashes = {name: name + suffix for name in right if name in left}
    return pd.concat([left, right.rename(columns=clashes)], axis=1)


def history_of(outcome: Outcome, measures: Iterable[str]) -> pd.DataFrame:
    """A run without a history has its row for one. Measures are repeated on every row."""
    if outcome.history is None:
        return pd.DataFrame([outcome.row])
    return pd.DataFrame(outcome.history | {name: outcome.row[name] for name in measures})


def lengthen(runs: pd.DataFrame, histories: Mapping[int, pd.DataFrame]) -> pd.DataFrame:
    """Repeat each row of `runs` beside the rows of its history."""
    order = sorted(histories)
    repeated = runs.iloc[np.repeat(order, [len(histories[index]) for index in order])]
    stacked = pd.concat([histories[index] for index in order], ignore_index=True)
    return side_by_side(repeated.reset_index(drop=True), stacked)
