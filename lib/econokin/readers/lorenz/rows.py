"""Which rows count, once the columns are known. Each one that does not goes on the record."""

import numpy as np

from econokin.errors import InputError
from econokin.readers import numbers
from econokin.readers.lorenz import columns, grouped, labels
from econokin.readers.lorenz.body import Body, Floats
from econokin.readers.lorenz.words import MAYBE_WEIGHT, says


def drop_subheadings(body: Body) -> None:
    """Rows of a small table that have words only, and are not a group without its figure."""
    if len(body.rows) > columns.MOST_GROUPS or body.table.width == 1:
        return
    rows = [body.table.row(row) for row in body.rows] if body.table.width < 50 else []
    alone = [bool(row[0]) and not any(row[1:]) and not labels.names_a_group(row[0]) for row in rows]
    if any(alone) and body.numeric != [0]:
        worded = ~numbers.is_number(body.table.cells(body.rows, 0))
        body.drop(np.array(alone) & worded, "no number")


def refuse_text(body: Body, column: int, skip_text: bool) -> None:
    gaps = np.isnan(body.values(column))
    if not gaps.any():
        return
    cells = body.table.cells(body.rows[gaps], column)
    worded = ~numbers.is_missing(cells)
    if gaps.all():
        raise InputError(
            f"{body.table.source}: column {body.name(column)!r} has no numbers"
            + (" with that decimal mark" if body.table.decimal and column in body.numeric else "")
        )
    if worded.any() and not skip_text:
        more = f" (nor are {worded.sum() - 1:,} more)" if worded.sum() > 1 else ""
        raise InputError(
            f"{body.where(np.flatnonzero(gaps)[worded.argmax()], column)}: "
            f"{cells[int(worded.argmax())].as_py()[:60]!r} is not a number{more}; "
            "mend it, or pass --skip-text to drop such rows"
        )


def drop_bare_total(body: Body, column: int, remarks: list[str]) -> None:
    """A last row that is the sum of the others, though nothing labels it so."""
    values = body.values(column)
    if len(values) < 5 or not values[-1] > 0:
        return
    is_whole = values[-1] in (1, 100) and grouped.adds_up(values[:-1]) == values[-1]
    if not (is_whole or np.isclose(np.nansum(values[:-1]), values[-1], rtol=1e-6, atol=0)):
        return
    last, before = (sum(map(bool, body.table.row(row))) for row in body.rows[[-1, -2]])
    if last < before or is_whole:
        body.drop(np.arange(len(values)) == len(values) - 1, "a total or a note")
    else:
        row = body.rows[-1] + 1
        remarks.append(f"row {row} is the sum of the rows above; delete it if it is a total")


def find_weights(body: Body, column: int, remarks: list[str], *, use: bool) -> int | None:
    found = [j for j in columns.weight_columns(body) if j != column]
    if not found:
        found = [j for j in body.numeric if j != column and says(MAYBE_WEIGHT, body.names[j])]
        use = False
    if found and not use:
        remarks.append(f"no weights were used; if {body.listing(found)} holds them, pass --weights")
    elif len(found) > 1:
        raise InputError(
            f"{body.table.source} has several columns that could be weights: "
            f"{body.listing(found)}; choose one with --weights"
        )
    return found[0] if found and use else None


def sample(
    body: Body, column: int, weight: int | None, skip_text: bool
) -> tuple[Floats, Floats | None]:
    body.drop(np.isnan(body.values(column)), f"no number in column {body.name(column)!r}")
    if weight is None:
        return body.values(column), None
    refuse_text(body, weight, skip_text)
    body.drop(np.isnan(body.values(weight)), f"no number in column {body.name(weight)!r}")
    if (negative := body.values(weight) < 0).any():
        raise InputError(f"{body.where(negative.argmax(), weight)}: a weight cannot be negative")
    body.drop(body.values(weight) == 0, "a weight of zero")
    if len(body.rows) == 0:
        raise InputError(f"{body.table.source} has no row with both a value and a weight above 0")
    return body.values(column), body.values(weight)
