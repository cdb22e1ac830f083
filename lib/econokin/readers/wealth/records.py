"""The rows under an agency's header, by the names of their columns."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from econokin.errors import InputError
from econokin.readers.folder import find_tables
from econokin.readers.table import PathLike, Table, listing, plain


class Records:
    """The rows that have something in the `key` column. Notes fill the first cell or two only."""

    def __init__(self, table: Table, header: Sequence[str], key: str) -> None:
        found = table.find_header(*header)
        assert found is not None  # The table was recognised by this header.
        self.table, (self.header_row, self.columns) = table, found
        below = np.arange(self.header_row + 1, table.height)
        keys = table.cells(below, self.column(key)).to_pylist()
        title = table.row(self.header_row)[self.column(key)]
        self.rows = below[[cell not in ("", title) for cell in keys]]
        # A short row at the very end is a footnote or a total, unless the download was cut.
        while len(self.rows) and _is_note(table.row(self.rows[-1])):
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


def _is_note(row: list[str]) -> bool:
    first = next(cell for cell in row if cell)
    return sum(map(bool, row)) == 1 or bool(re.match(r"(?i)(total$|source|note|#|\*)", first))


def tables_with(path: PathLike, header: Sequence[str], what: str) -> list[Table]:
    return find_tables(path, lambda head: head.find_header(*header), what=what)


def only(tables: list[Table], what: str) -> Table:
    """The one table, allowing for copies of it, such as an archive beside its unpacked file."""
    if any(table.columns != tables[0].columns for table in tables[1:]):
        names = listing([table.source for table in tables])
        raise InputError(f"found more than one {what}: {names}; give the path of one")
    return tables[0]
