"""From a file to a Lorenz curve, with an account of how the file was understood."""

import warnings
from dataclasses import dataclass
from functools import partial

import pyarrow as pa

from econokin import _checks
from econokin.errors import EconokinWarning, InputError
from econokin.measures import LorenzCurve, lorenz
from econokin.measures.sample import NEGATIVES, Negatives
from econokin.readers.lorenz import columns, forms, rows
from econokin.readers.lorenz.body import Indices, find_body
from econokin.readers.lorenz.sideways import upright
from econokin.readers.table import PathLike, read_table

FORMS = ("microdata", "points", "shares", "means")


@dataclass(frozen=True)
class Reading:
    """A curve, and what was taken from the file to make it."""

    curve: LorenzCurve
    source: str
    form: str
    column: str
    weights: str | None
    population: str | None
    rows: int
    titles: int  # rows above the data
    dropped: dict[str, Indices]  # for each reason, the rows as a spreadsheet numbers them
    remarks: list[str]

    def warn(self) -> None:
        """Tell the caller's caller about each dropped row and each doubt."""
        for reason, lines in self.dropped.items():
            shown = ", ".join(map(str, lines[:5])) + (", ..." if len(lines) > 5 else "")
            which = f"row {shown}" if len(lines) == 1 else f"{len(lines):,} rows ({shown})"
            warnings.warn(f"{self.source}: dropped {which}: {reason}", EconokinWarning, 3)
        for remark in self.remarks:
            warnings.warn(f"{self.source}: {remark}", EconokinWarning, 3)


def read_lorenz(
    path: PathLike,
    *,
    column: str | int | None = None,
    weights: str | int | None = None,
    population: str | int | None = None,
    form: str | None = None,
    negatives: Negatives = "keep",
    skip_text: bool = False,
    sheet: str | int | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> LorenzCurve:
    """The Lorenz curve of a survey, of cumulative points or of a table of groups.

    The file is CSV, TSV, xlsx, xls or a zipped CSV, as it was saved. Where it can be read in
    two ways, an :class:`~econokin.InputError` names the option that settles it (``--column``
    is ``column=`` here). Dropped rows are reported by an :class:`~econokin.EconokinWarning`.

    Parameters
    ----------
    path
        The file. Its kind is told from its content.
    column, weights, population
        Columns, by header or by number from 1: the values; the weights of a survey; and the
        labels, sizes or cumulative population of groups. Weights are looked for by name only
        if `column` is not given either.
    form
        "microdata" (a row for each person), "points" (cumulative shares), "shares" (what each
        group holds) or "means" (each group's average). By default it is worked out.
    negatives
        What to do with debts in microdata, as in :func:`~econokin.gini`.
    skip_text
        Drop rows that have text such as "refused" in place of a number, instead of stopping.
    sheet
        The sheet of a workbook or the file in an archive, by name or by number from 1.
    decimal, delimiter, encoding
        "point" or "comma"; one character or "tab"; the name of a text encoding.

    Returns
    -------
    LorenzCurve
        From microdata it keeps the sorted ``values`` and ``weights``.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("halves.csv").write_text("Group;Share\\nBottom 50%;25,0\\nTop 50%;75,0\\n")
    >>> ek.read_lorenz("halves.csv").gini
    0.25
    """
    reading = read(
        path,
        column=column,
        weights=weights,
        population=population,
        form=form,
        negatives=negatives,
        skip_text=skip_text,
        sheet=sheet,
        decimal=decimal,
        delimiter=delimiter,
        encoding=encoding,
    )
    reading.warn()
    return reading.curve


def read(
    path: PathLike,
    *,
    column: str | int | None = None,
    weights: str | int | None = None,
    population: str | int | None = None,
    form: str | None = None,
    negatives: Negatives = "keep",
    skip_text: bool = False,
    sheet: str | int | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> Reading:
    """`read_lorenz`, with the account."""
    if form is not None:
        _checks.choice("form", form, FORMS)
    _checks.choice("negatives", negatives, NEGATIVES)
    if weights is not None and (population is not None or form not in (None, "microdata")):
        raise InputError("--weights is for microdata; give the sizes of groups with --population")
    if population is not None and form == "microdata":
        raise InputError("--population is for groups; give the weights of microdata with --weights")
    table = read_table(path, sheet=sheet, encoding=encoding, delimiter=delimiter, decimal=decimal)
    body = find_body(table)
    if weights is None and population is None:
        body = upright(body, column)
    source = table.source
    remarks: list[str] = []
    del table

    held, weight, people = (
        None if c is None else body.find(c) for c in (column, weights, population)
    )
    if held is not None and held in (weight, people):
        raise InputError(f"column {body.name(held)!r} is named by two options")
    rows.drop_subheadings(body)
    groups = None
    if form != "microdata" and weight is None:
        groups = columns.find_groups(body, people, {held}, form)
    people = groups.column if groups else None
    if held is None:
        held = columns.find_values(body, {weight, people}, groups)
    rows.refuse_text(body, held, skip_text)
    if groups is None:
        rows.drop_bare_total(body, held, remarks)
    stated = form is not None
    form = form or ("microdata" if weight is not None else columns.find_form(body, held, groups))

    if form == "microdata":
        if weight is None:
            weight = rows.find_weights(body, held, remarks, use=column is None)
        values, counts = rows.sample(body, held, weight, skip_text)
    else:
        if negatives != "keep":
            raise InputError(f"--negatives is for microdata, and {source} holds {form} of groups")
        curve = forms.grouped_curve(body, held, groups, form, stated, remarks)
    name = body.name(held)
    reading = partial(
        Reading,
        source=source,
        form=form,
        column=name,
        weights=None if weight is None else body.name(weight),
        population=None if people is None else body.name(people),
        rows=len(body.rows),
        titles=len(body.titles),
        dropped={reason: lines + 1 for reason, lines in body.dropped.items()},
        remarks=remarks,
    )
    if form != "microdata":
        return reading(curve)
    # The text of a large file is let go before the sort needs room.
    del body
    pa.default_memory_pool().release_unused()
    try:
        return reading(lorenz(values, counts, negatives=negatives))
    except InputError as error:
        raise InputError(f"{source}, column {name!r}: {error}") from None
