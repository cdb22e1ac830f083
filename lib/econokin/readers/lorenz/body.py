"""Where the data lie in a table: under titles and a header, above totals and footnotes."""

import re
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from econokin.errors import InputError
from econokin.readers import numbers
from econokin.readers.lorenz import words
from econokin.readers.table import Rows, Table, listing, plain

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]

_SAMPLE = 1000  # rows that decide which columns hold numbers
_EDGE = 12  # rows at each end in which a summary is looked for
_YEAR = re.compile(r"(19|20)\d\d")


@dataclass
class Body:
    """The data rows of a table, and a record of the rows that were left out."""

    table: Table
    names: list[str]  # "" where a column has no header
    numeric: list[int]
    rows: Indices
    titles: Indices
    dropped: dict[str, Indices] = field(default_factory=dict)
    _parsed: dict[int, Floats] = field(default_factory=dict)

    def name(self, column: int) -> str:
        """The header, or else the number by which an option can name the column."""
        return self.names[column] or str(column + 1)

    def listing(self, columns: list[int]) -> str:
        return listing([self.name(column) for column in columns])

    def where(self, position: int | np.integer, column: int) -> str:
        return f"{self.table.where(self.rows[position])}, column {self.name(column)!r}"

    def find(self, wanted: str | int) -> int:
        """The column with this header, or with this number from 1."""
        exact = [j for j, name in enumerate(self.names) if name == str(wanted)]
        alike = [j for j, name in enumerate(self.names) if plain(name) == plain(str(wanted)) != ""]
        found = exact or alike
        if len(found) > 1:
            places = " or ".join(str(j + 1) for j in found[:8])
            raise InputError(
                f"{self.table.source} has several columns {wanted!r}; give its number, {places}"
            )
        if found:
            return found[0]
        if str(wanted).isdecimal() and 1 <= int(wanted) <= self.table.width:
            return int(wanted) - 1
        near = [j for j in self.numeric if plain(str(wanted)) in plain(self.names[j])]
        raise InputError(
            f"{self.table.source} has no column {wanted!r}; columns of numbers "
            f"{'like it ' if near else ''}are {self.listing(near or self.numeric)}"
        )

    def texts(self, column: int) -> list[str]:
        return self.table.cells(self.rows, column).to_pylist()

    def values(self, column: int) -> Floats:
        """The numbers of a column, with NaN for any other cell."""
        if column not in self._parsed:
            self._parsed[column] = self.table.numbers(self._selection(), column, strict=False)
        return self._parsed[column]

    def glance(self, column: int) -> Floats:
        """Like `values`, for a column that may not be needed, so a doubt is not yet an error."""
        try:
            return self.values(column)
        except InputError:
            return replace(self.table, decimal=".").numbers(self._selection(), column, strict=False)

    def drop(self, unwanted: Mask, reason: str | None) -> None:
        """Leave rows out, on the record unless `reason` is None."""
        if not unwanted.any():
            return
        if reason is not None:
            earlier = self.dropped.get(reason, self.rows[:0])
            self.dropped[reason] = np.sort(np.r_[earlier, self.rows[unwanted]])
        self.rows = self.rows[~unwanted]
        self._parsed = {column: values[~unwanted] for column, values in self._parsed.items()}

    def _selection(self) -> Rows:
        """A slice where possible, which copies nothing."""
        if len(self.rows) and self.rows[-1] - self.rows[0] == len(self.rows) - 1:
            return slice(self.rows[0], self.rows[-1] + 1)
        return self.rows


def find_body(table: Table) -> Body:
    """Split a table into titles, header, data and the rest."""
    found = np.column_stack([numbers.is_number(column[:_SAMPLE]) for column in table.columns])
    absent = np.column_stack([numbers.is_missing(column[:_SAMPLE]) for column in table.columns])
    text = ~found & ~absent
    busy = found.any(axis=1)
    counts = found.sum(axis=0)
    numeric = np.flatnonzero((counts > 0) & (counts >= text[busy].sum(axis=0))).tolist()
    if not numeric:
        within = f" in its first {_SAMPLE:,} rows" if table.height > _SAMPLE else ""
        raise InputError(f"{table.source} has no column of numbers{within}")
    data = np.flatnonzero(found[:, numeric].any(axis=1))
    head = table.head(int(data[:8][-1]) + 2)
    header = _find_header(head, data[:8].tolist(), found, text, numeric)
    start = 0 if header is None else header + 1
    if header is None:
        # Without a header, all words above the first number are titles, but for a spoiled number.
        above = [i for i in range(data[0]) if text[i].any()]
        if above and above[-1] == data[0] - 1 and _is_spoiled(head[above[-1]], numeric):
            above.pop()
        start = above[-1] + 1 if above else 0
    while start < len(head) and any(head[start]) and _only_units(head[start]):
        start += 1
    titles = [i for i in range(start) if i != header and any(head[i])]
    names = _names(head, header, table.width)
    body = Body(table, names, numeric, np.arange(start, table.height), np.array(titles, dtype=int))
    if with_numbers := [i for i in titles if found[i, numeric].any()]:
        body.dropped["a title"] = np.array(with_numbers)
    _drop_furniture(body, None if header is None else head[header])
    if len(body.rows) == 0:
        raise InputError(f"{table.source} has no rows of data")
    if header is not None and table.delimiter == ",":
        _refuse_overflow(body)
    return body


def _filled(row: list[str]) -> int:
    return sum(map(bool, row))


def _only_units(row: list[str]) -> bool:
    return all(words.UNIT.fullmatch(cell) for cell in row if cell)


def _is_spoiled(row: list[str], numeric: list[int]) -> bool:
    return any(words.SPOILED.search(row[j]) and not words.is_known(row[j]) for j in numeric)


def _find_header(
    head: list[list[str]], data: list[int], found: Mask, text: Mask, numeric: list[int]
) -> int | None:
    def is_named(i: int) -> bool:
        return any(text[i, j] or head[i][j].lower() == "x" for j in numeric)

    def only_years(i: int) -> bool:
        return all(_YEAR.fullmatch(head[i][j]) for j in np.flatnonzero(found[i]))

    if head[0] == ["", "0"] and len(head) > 1 and head[1][0].isdecimal():
        return 0  # As pandas saves a column that has no name.
    # A title such as "Income, 2017" or "Families:, 4595" has a number in it but is not data.
    first = data[0]
    for i in range(data[0] + 1, data[-1]):
        above = [k for k in data if k < i]
        if text[i, numeric].all() and _filled(head[i]) > 1 and all(text[k, 0] for k in above):
            headed = any(text[k, numeric].all() and _filled(head[k]) > 1 for k in range(data[0]))
            if not headed or not any(head[i - 1]) or all(map(only_years, above)):
                first = data[len(above)]
                break
    # Years can head the columns: "Decile, 2019, 2020".
    for i in [k for k in data if k >= first][:2]:
        later = [k for k in data if k > i]
        if not only_years(i):
            break
        if later and not any(map(only_years, later)) and len(head[i]) > 1:
            worded = any(map(words.is_known, head[i])) or not head[i][0] or found[i].sum() > 1
            titled = i > 0 and _filled(head[i - 1]) >= _filled(head[i])
            if worded and not titled:
                return i
    options = [i for i in range(first) if is_named(i) and not _only_units(head[i])]
    options = [i for i in options if not found[i, numeric].any()]
    if options and options[-1] == first - 1 and _is_spoiled(head[first - 1], numeric):
        options.pop()
    if not options:
        return None
    header = options[-1]
    if _filled(head[header]) == 1 and head[header][0] and len(numeric) > 1:
        # One cell over several columns is a title, or a subheading under the header.
        wider = [i for i in options if _filled(head[i]) > 1]
        return wider[-1] if wider else None
    if header - 1 in options and _filled(head[header - 1]) >= _filled(head[header]):
        # The row taken for the header may be a first answer such as "Ann, refused".
        upper, lower = head[header - 1], head[header]
        titled = _filled(upper) == 1 and " " in "".join(upper)
        if not titled and any(map(words.is_known, upper)) and not any(map(words.is_known, lower)):
            return header - 1
    return header


def _names(head: list[list[str]], header: int | None, width: int) -> list[str]:
    if header is None:
        return [""] * width
    names = [" ".join(cell.split()).removeprefix("# ") for cell in head[header]]
    if header == 0 or _filled(head[header - 1]) < 2:
        return names
    # Cells merged across a header of two rows leave gaps and repeats in the lower one.
    above, spanning, joined = head[header - 1], "", []
    for upper, name in zip(above, names, strict=True):
        spanning = upper or spanning
        repeated = name and names.count(name) > 1
        joined.append(f"{spanning} {name}".strip() if repeated else name or upper)
    return joined


def _drop_furniture(body: Body, header: list[str] | None) -> None:
    """Empty rows, totals, footnotes and a header that is printed again."""
    table, start = body.table, int(body.rows[0]) if len(body.rows) else body.table.height
    blank = np.ones(len(body.rows), dtype=bool)
    for column in table.columns:
        if blank.any():
            blank &= np.asarray(pc.equal(column[start:], ""))
    first = next(
        (j for j in range(table.width) if any(table.cells(body.rows[:99], j).to_pylist())), 0
    )
    labels = table.columns[first][start:]
    summary = np.array(pc.match_substring_regex(labels, words.NEVER_DATA, ignore_case=True))
    if summary.sum() > 0.5 * (~blank).sum():
        summary[:] = False  # A word that labels most rows is a category, not a total.
    repeat = np.zeros_like(blank)
    if header is not None:
        column = next(j for j in body.numeric if header[j])
        if not _YEAR.fullmatch(header[column]):
            repeat = np.asarray(pc.equal(table.columns[column][start:], header[column]))
    filled = np.flatnonzero(~blank)
    inside = np.zeros_like(blank)
    if len(filled):
        inside[filled[0] : filled[-1]] = True
    body.drop(repeat, "a repeat of the header")
    body.drop(summary[~repeat], "a total or a note")
    gone = repeat | summary
    # In a lone column, an empty row between two others is a missing value.
    lone = table.width == 1 or (header is not None and _filled(header) == 1 == len(body.numeric))
    body.drop((blank & inside & lone)[~gone], "empty")
    body.drop(blank[~gone & ~(blank & inside & lone)], None)
    _drop_ends(body, first)


def _drop_ends(body: Body, first: int) -> None:
    table, size = body.table, len(body.rows)
    end = size
    while end > 0:
        block = body.rows[max(end - _SAMPLE, 0) : end]
        found = np.any([numbers.is_number(table.cells(block, j)) for j in body.numeric], axis=0)
        if found.any():
            end -= int(found[::-1].argmax())
            break
        end -= len(block)
    body.drop(np.arange(size) >= end, "no number")

    def is_summary(position: int) -> bool:
        row = int(body.rows[position])
        label = next(cell for cell in table.row(row) if cell)
        if re.search(f"{words.SUMMARY}|{words.NEVER_DATA}", label, re.IGNORECASE):
            others = pc.equal(table.cells(body.rows[:_SAMPLE], table.row(row).index(label)), label)
            return np.sum(others) <= 1
        # "IBGE household survey, 2017" under a gap, where the first column holds numbers.
        apart = position > 0 and not any(table.row(row - 1))
        return apart and first in body.numeric and len(re.findall(r"[^\W\d]{3,}", label)) > 1

    unwanted = np.zeros(end, dtype=bool)
    for edge in (range(end - 1, -1, -1), range(end)):
        for position in edge[:_EDGE]:
            if not is_summary(position):
                break
            unwanted[position] = True
    body.drop(unwanted, "a total or a note")


def _refuse_overflow(body: Body) -> None:
    """An unquoted 1,234 spills into the next cell, and would be read as 1."""
    beyond = max(j for j, name in enumerate(body.names) if name) + 1
    if beyond < body.table.width:
        spilled = numbers.is_number(body.table.cells(body.rows, beyond))
        if spilled.any():
            raise InputError(
                f"{body.table.where(body.rows[spilled.argmax()])} has more cells than the header; "
                "put quotes round numbers with a comma in them, or give every column a name"
            )
