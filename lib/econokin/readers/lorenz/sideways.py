"""Tables whose groups run across the page: "Country, D1, D2, ..." with a row for each."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from econokin.readers.lorenz import grouped, labels
from econokin.readers.lorenz.body import Body
from econokin.readers.table import Table, plain

_MOST_ROWS = 5000


class _Turned(Table):
    """A table turned upright, whose rows were the columns of the file."""

    def where(self, row: int, column: int | None = None) -> str:
        return f"{self.source}, group {self.row(row)[0]!r}"


def upright(body: Body, wanted: str | int | None) -> Body:
    """The body with a row for each group, and the file's rows as columns named by their labels."""
    if len(body.rows) > _MOST_ROWS or plain(str(wanted)) in map(plain, body.names):
        return body
    across = [j for j in body.numeric if labels.names_a_group(body.names[j])]
    heads = [body.names[j] for j in across]
    if len(body.rows) == 1 and not any(body.names) and len(body.numeric) > 2:
        across, heads = body.numeric, [""] * len(body.numeric)
    elif len(across) < 3 or labels.slices(heads, "") is None:
        return body
    block = np.column_stack([body.values(j) for j in across])
    # Columns Q1 to Q5 of a survey are questions, and do not add up.
    numbered = all(head[:1] in "qQdD" and head[1:].isdecimal() for head in heads)
    if numbered and len(block) > 1 and not any(map(grouped.adds_up, block[:20])):
        return body
    keys = [body.texts(j) for j in range(min(across[0], 6))]
    keys = [texts for texts in keys if len(set(texts)) > 1 or len(texts) == 1]
    names = ["", *(" ".join(texts[i] for texts in keys).strip() for i in range(len(block)))]
    cells = [heads, *zip(*(body.texts(j) for j in across), strict=True)]
    stored = [np.full(len(across), np.nan), *block]
    columns = [pa.chunked_array([list(column)], pa.string()) for column in cells]
    table = _Turned(body.table.path, body.table.sheet, columns, stored=stored)
    numeric = list(range(1, len(columns)))
    return replace(
        body, table=table, names=names, numeric=numeric, rows=np.arange(len(across)), _parsed={}
    )
