"""Cumulative points, group shares and group means to a curve, with faults traced to a row."""

import numpy as np

from econokin.errors import InputError
from econokin.measures import LorenzCurve
from econokin.readers.lorenz.body import Body, Floats, Indices
from econokin.readers.lorenz.labels import Slice


def rounding(values: Floats) -> float:
    """Half a unit of the last digit that is printed."""
    for digits in range(7):
        if np.allclose(values, values.round(digits), rtol=1e-12, atol=0, equal_nan=True):
            break
    return 0.5 * 10.0**-digits


def _unit(amount: float, slack: float) -> float | None:
    for unit in (1.0, 100.0):
        if abs(amount - unit) <= np.clip(slack, 0.002 * unit, 0.03 * unit) + 1e-9:
            return unit
    return None


def adds_up(values: Floats) -> float | None:
    """1 or 100, if that is what the values add up to, allowing for their rounding."""
    return _unit(float(np.nansum(values)), len(values) * rounding(values))


def ends_whole(values: Floats) -> float | None:
    """1 or 100, if that is the largest value."""
    return _unit(float(np.nanmax(values, initial=0)), 0)


def from_points(body: Body, column: int, people: Floats, population: int | None) -> LorenzCurve:
    """From cumulative shares, as fractions or in percent, in any order of rows."""
    order = np.argsort(people, kind="stable")
    people, held = people[order], body.values(column)[order]
    units = ends_whole(people[-1:]), ends_whole(held[-1:])
    if units[0] is None or units[1] is None:
        raise InputError(
            f"{body.table.where(body.rows[order[-1]])}: a Lorenz curve ends at (1, 1), or at 100 "
            f"percent, not at ({people[-1]:g}, {held[-1]:g}); add the last point, or say with "
            "--form what else the table holds"
        )
    if people[0] < 0 or (people[0] == 0 and held[0] != 0):
        raise InputError(
            f"{body.table.where(body.rows[order[0]])}: a Lorenz curve starts at (0, 0), "
            f"not at ({people[0]:g}, {held[0]:g})"
        )
    if (repeated := np.diff(people) == 0).any():
        at = int(repeated.argmax()) + 1
        raise InputError(
            f"{body.where(order[at], column if population is None else population)}: "
            f"{people[at]:g} comes twice; keep one curve in the table"
        )
    inner = people > 0
    slack = rounding(held) / units[1]
    return _curve(
        body, column, people[inner] / people[-1], held[inner] / held[-1], order[inner], slack
    )


def from_sizes(body: Body, column: int, sizes: Floats, *, means: bool) -> LorenzCurve:
    """From groups of known size that come in no stated order."""
    amounts = body.values(column) * (sizes if means else 1)
    order = np.argsort(amounts / sizes, kind="stable")
    _refuse_no_total(body, column, amounts.sum())
    return LorenzCurve.from_shares(amounts[order], sizes[order])


def from_slices(
    body: Body, column: int, slices: list[Slice], *, means: bool, any_unit: bool
) -> LorenzCurve:
    """From groups that may overlap, as "Top 10%" and "Top 1%" do, or leave a gap.

    Each group fixes the rise of the curve over its slice. The rises are chained from the bottom,
    and, if a gap stops that, from the top, which needs shares of a known whole.
    """
    values = body.values(column)
    widths = np.array([high - low for low, high in slices])
    amounts = values * widths if means else values
    for position, span in enumerate(slices):
        if span in slices[:position]:
            raise InputError(
                f"{body.table.where(body.rows[position])} repeats the group of row "
                f"{body.rows[slices.index(span)] + 1}; keep one distribution in the table, "
                "or pass --form microdata"
            )
    level = {0.0: 0.0}
    origin: dict[float, int] = {}  # the group that fixed each level
    _chain(slices, amounts, level, origin)
    error = rounding(values) * (widths.max() if means else 1)
    if 100 in level:
        if not any_unit and _unit(level[100], len(values) * error) is None:
            raise not_whole(body, column, level[100])
    elif any_unit or (np.ptp(widths) < 1e-6 and len(slices) > 2):
        raise InputError(
            f"{body.table.source} has no row for the group that starts at "
            f"{max(level):g}% of the population"
        )
    else:
        level[100.0] = 1.0 if np.abs(values).max() <= 1 else 100.0
        _chain(slices, amounts, level, origin)
    whole = level[100]
    _refuse_no_total(body, column, whole)
    for position, (low, high) in enumerate(slices):
        rise = level.get(high, np.nan) - level.get(low, np.nan)
        if not abs(rise - amounts[position]) <= len(values) * error + 0.002 * whole:
            raise InputError(
                f"{body.where(position, column)}: this group does not fit with the others, "
                "which leave a gap beside it or give it another share"
            )
    edges = sorted(level)[1:]
    people, held = np.array(edges) / 100, np.array([level[edge] for edge in edges]) / whole
    positions = np.array([origin.get(edge, len(slices) - 1) for edge in edges])
    return _curve(body, column, people, held, positions, error / whole)


def _chain(
    slices: list[Slice], amounts: Floats, level: dict[float, float], origin: dict[float, int]
) -> None:
    """Extend the known levels of the curve as far as the groups reach."""
    known = 0
    while known < len(level):
        known = len(level)
        for position in sorted(range(len(slices)), key=slices.__getitem__):
            low, high = slices[position]
            if low in level and high not in level:
                level[high], origin[high] = level[low] + amounts[position], position
            elif high in level and low not in level:
                level[low], origin[low] = level[high] - amounts[position], position


def not_whole(body: Body, column: int, total: float) -> InputError:
    return InputError(
        f"{body.table.source}: column {body.name(column)!r} adds up to {total:g}, not to 1 or "
        "100; look for a wrong or missing row, or pass --form shares if it holds each group's "
        "total, --form means if its average"
    )


def _refuse_no_total(body: Body, column: int, total: float) -> None:
    if not total > 0:
        raise InputError(
            f"{body.table.source}: column {body.name(column)!r} must add up to more than 0"
        )


def _curve(
    body: Body, column: int, people: Floats, held: Floats, positions: Indices, slack: float
) -> LorenzCurve:
    slack = float(np.clip(slack, 0.0005, 0.005))
    try:
        return LorenzCurve.from_points(people, held, rounding=slack)
    except InputError:
        # Blame the point that stands highest above the line between its neighbours.
        x, y = np.r_[0, people], np.r_[0, held]
        chord = y[:-2] + (y[2:] - y[:-2]) * (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
        at = int(np.argmax(held[:-1] - chord))
        raise InputError(
            f"{body.where(positions[at], column)}: the point ({people[at]:.4g}, {held[at]:.4g}) "
            "cannot lie on a Lorenz curve, as the people below it would be richer than those "
            "above; check this row and its neighbours, or choose again with --column, "
            "--population or --form"
        ) from None
