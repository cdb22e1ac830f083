"""The rows under an agency's header, by the names of their columns."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from econokin.errors import InputError
from econokin.readers import numbers
from econokin.readers.folder import find_tables
from econokin.readers.table import PathLike, Table, listing, plain


class Records:
    """The rows under a header, less the notes, which lack a `key` or come last."""

    def __init__(self, table: Table, header: Sequence[str], key: str) -> None:
        found = table.find_header(*header)
        assert found is not None  # The table was recognised by this header.
        self.table, (self.header_row, self.columns) = table, found
        below = np.arange(self.header_row + 1, table.height)
        keys = table.cells(below, self.column(key))
        header_cell = table.row(self.header_row)[self.column(key)]
        keyless = numbers.is_missing(keys) | np.asarray(pc.equal(keys, header_cell))
        notes = [row for row in below[keyless] if _is_note(table.row(row), header_cell)]
        self.rows = np.setdiff1d(below, notes)
        while len(self.rows) and _is_note(table.row(self.rows[-1]), header_cell):
            self.rows = self.rows[:-1]
        if len(self.rows) == 0:
            raise InputError(f"{table.source} has a header but no rows")

    def column(self, name: str) -> int:
        if plain(name) not in self.columns:
            raise InputError(f"{self.table.source} has no column {name!r}")
        return self.columns[plain(name)]

    def text(self, name: str) -> list[str]:
        return self.table.cells(self.rows, self.column(name)).to_pylist()

    def numbers(self, name: str, *, whole: bool = False) -> NDArray[np.float64]:
        return self.table.numbers(self.rows, self.column(name), whole=whole)

    def integers(self, name: str) -> NDArray[np.int64]:
        values = self.numbers(name, whole=True)
        self.refuse(~(values == values.round()), name, "is not a whole number")
        return values.astype(np.int64)

    def refuse(self, bad: NDArray[np.bool_], name: str, fault: str) -> None:
        """Stop at the first bad row, if there is one."""
        if bad.any():
            row, column = self.rows[bad.argmax()], self.column(name)
            cell = self.table.row(row)[column]
            raise InputError(f"{self.table.where(row)}: {name} {cell[:60]!r} {fault}")


def _is_note(row: list[str], header_cell: str) -> bool:
    """Whether a row is empty, a footnote, a total, a row of units or the header again."""
    cells = [cell for cell in row if cell.lower() not in numbers.MISSING]
    if len(cells) < 2 or header_cell in cells or not re.search(r"\d", "".join(cells)):
        return True
    return bool(re.match(r"(?i)total$|source|note|[#*]", cells[0]))


def tables_with(path: PathLike, header: Sequence[str], what: str) -> list[Table]:
    return find_tables(path, lambda head: head.find_header(*header), what=what)


def only(tables: list[Table], what: str) -> Table:
    """The one table, allowing for copies of it, such as an archive beside its unpacked file."""
    if any(table.columns != tables[0].columns for table in tables[1:]):
        names = listing([table.source for table in tables])
        raise InputError(f"found more than one {what}: {names}; give the path of one")
    return tables[0]
