"""Each form of a grouped table to the points, sizes or slices that make its curve."""

from dataclasses import replace

import numpy as np

from econokin.errors import InputError
from econokin.measures import LorenzCurve
from econokin.readers.lorenz import grouped, labels, words
from econokin.readers.lorenz.body import Body, Floats
from econokin.readers.lorenz.columns import Groups
from econokin.readers.lorenz.rows import refuse_text


def grouped_curve(
    body: Body, column: int, groups: Groups | None, form: str, stated: bool, remarks: list[str]
) -> LorenzCurve:
    figures = [column] if groups is None or groups.slices else [column, groups.column]
    for j in figures:
        gaps = np.isnan(body.values(j))
        if gaps.any() and not (form == "points" and groups is not None and groups.cumulative):
            raise InputError(f"{body.where(gaps.argmax(), j)}: this group has no number")
        refuse_text(body, j, skip_text=j == column)
        body.drop(gaps, f"no number in column {body.name(j)!r}")
    values, size = body.values(column), len(body.rows)
    if size < 2 and groups is None:
        raise InputError(f"{body.table.source} has only one group")
    if groups is None:
        _check_labels(body, remarks)

    if form == "points":
        if groups is None:
            rising = values[-1] >= values[0]
            steps = np.arange(size) + (values[0 if rising else -1] != 0)
            people = (steps if rising else steps[::-1]) / steps[-1]
        elif groups.slices is not None:
            people = np.array([high for _, high in groups.slices]) / 100
        else:
            people = body.values(groups.column)
            if not groups.cumulative or (form == "points" and _are_sizes(people)):
                people = np.cumsum(people) / people.sum()
        return grouped.from_points(body, column, people, groups.column if groups else None)

    means = form == "means"
    any_unit = means or stated or words.says(words.TOTAL, body.names[column])
    if groups is not None and groups.cumulative:
        groups = replace(groups, slices=_slices_up_to(body, groups.column))
    if groups is not None and groups.slices is not None:
        partial = stated and not means and values.max() <= 100 and _have_gap(groups.slices)
        return grouped.from_slices(
            body, column, groups.slices, means=means, any_unit=any_unit and not partial
        )
    if not any_unit and grouped.adds_up(values) is None:
        raise grouped.not_whole(body, column, float(values.sum()))
    sizes = np.ones(size) if groups is None else body.values(groups.column)
    if groups is not None and (sizes <= 0).any():
        raise InputError(f"{body.where(sizes.argmin(), groups.column)}: a size must be above 0")
    return grouped.from_sizes(body, column, sizes, means=means)


def _check_labels(body: Body, remarks: list[str]) -> None:
    """Groups whose labels were not understood count as equal, unless the labels speak of sizes."""
    worded = (j for j in range(body.numeric[0]) if any(body.texts(j)))
    if (column := next(worded, None)) is None:
        return
    texts = body.texts(column)
    if sum("%" in text for text in texts) > 1:
        odd = next((i for i, text in enumerate(texts) if not labels.names_a_group(text)), 0)
        raise InputError(
            f"{body.where(odd, column)}: the labels, such as {texts[odd][:60]!r}, are not "
            "understood; write them like '0-10%' or 'Bottom 50%', or give the sizes of the "
            "groups with --population"
        )
    remarks.append(f"the labels give no sizes, so the {len(texts)} groups are taken to be equal")


def _are_sizes(people: Floats) -> bool:
    return grouped.adds_up(people) is not None and grouped.ends_whole(people) is None


def _have_gap(slices: list[labels.Slice]) -> bool:
    ends = {0.0} | {high for _, high in slices}
    return 100 not in ends or any(low not in ends for low, _ in slices)


def _slices_up_to(body: Body, column: int) -> list[labels.Slice]:
    """Groups that are known by the percentile at which each ends."""
    ends = body.values(column)
    if grouped.ends_whole(ends) is None or ends.min() <= 0:
        raise InputError(
            f"{body.table.source}: column {body.name(column)!r} must give the top of each group, "
            f"up to 1 or 100, but runs from {ends.min():g} to {ends.max():g}"
        )
    ends = np.round(100 * ends / ends.max(), 9)
    edges = np.r_[0, np.unique(ends)]
    return list(zip(edges[np.searchsorted(edges, ends) - 1].tolist(), ends.tolist(), strict=True))
