"""What the columns mean. Names and shapes decide; where they leave a choice, the user does."""

import re
from dataclasses import dataclass

import numpy as np

from econokin.errors import InputError
from econokin.readers.lorenz import grouped, labels, words
from econokin.readers.lorenz.body import Body, Floats
from econokin.readers.lorenz.words import says

# Beyond this many rows a table is of groups only if a header or an option says so.
MOST_GROUPS = 1001


@dataclass(frozen=True)
class Groups:
    """The column that says which part of the population each row is."""

    column: int
    slices: list[labels.Slice] | None = None  # if it holds labels
    cumulative: bool = False  # if it holds numbers: running totals, or else sizes


def find_groups(
    body: Body, given: int | None, taken: set[int | None], form: str | None
) -> Groups | None:
    """The column of labels or of population figures, if the table has one."""
    free = [j for j in range(body.table.width) if j not in taken] if given is None else [given]
    for j in free[:20] if len(body.rows) <= MOST_GROUPS else []:
        slices = labels.slices(body.texts(j), body.names[j])
        if slices is None:
            continue
        # A survey may note each person's decile, so labels that repeat need more proof.
        copies = len(slices) / len(set(slices))
        if copies == 1 or form or given is not None or _holds_shares(body, copies):
            return Groups(j, slices)
    if given is not None:
        if given not in body.numeric:
            raise InputError(
                f"{body.table.source}: the labels in column {body.name(given)!r} are not "
                "understood; write them like 'D1', '0-10%' or 'Bottom 50%'"
            )
        return Groups(given, cumulative=form == "points" or _is_running(body, given))
    if len(body.numeric) < 2:
        return None
    return _population_figures(body, [j for j in body.numeric if j in free], form)


def _population_figures(body: Body, free: list[int], form: str | None) -> Groups | None:
    small = len(body.rows) <= MOST_GROUPS

    def called(*kinds: re.Pattern[str]) -> list[int]:
        named = [j for j in free if any(says(kind, body.names[j]) for kind in kinds)]
        return [j for j in named if not says(words.WEIGHT, body.names[j])]

    def beside(j: int) -> list[Floats]:
        return [body.glance(k) for k in body.numeric[:20] if k != j]

    for j in called(words.POPULATION, words.GROUP, words.PEOPLE, words.ANY_GROUP):
        sure = j in called(words.POPULATION, words.GROUP) or says(words.CUMULATIVE, body.names[j])
        if says(words.AMOUNT, body.names[j]) and not says(words.GROUP, body.names[j]):
            continue
        if _is_running(body, j) and (
            sure or any(np.nanmax(v, initial=0) <= 100 for v in beside(j))
        ):
            return Groups(j, cumulative=True)
    if not small and form is None:
        return None
    for j in called(words.POPULATION, words.PEOPLE):
        if says(words.AMOUNT, body.names[j]):
            continue
        sure = j in called(words.POPULATION) and not any(_is_id(body, k) for k in body.numeric)
        if sure or form or any(map(grouped.adds_up, beside(j))):
            return Groups(j, cumulative=form == "points")
    # No header helps. Of two running totals the population is the higher; sizes are all alike.
    nameless = [j for j in free[:20] if not words.is_known(body.names[j]) or _is_share(body, j)]
    running = [j for j in nameless if _is_running(body, j)]
    for j in sorted(running, key=lambda j: -np.nanmean(body.glance(j) / np.nanmax(body.glance(j)))):
        if form or any(_is_running_share(v) or _sums_under(v, body.glance(j)) for v in beside(j)):
            return Groups(j, cumulative=True)
    for j in nameless:
        if np.ptp(body.glance(j)) == 0 and grouped.adds_up(body.glance(j)):
            return Groups(j)
    return None


def _sums_under(values: Floats, people: Floats) -> bool:
    """Whether these are shares of groups that end at the given percentiles."""
    return bool(grouped.adds_up(values) and grouped.ends_whole(people))


def _is_running_share(values: Floats) -> bool:
    steps = np.diff(values[~np.isnan(values)])
    return bool(grouped.ends_whole(values)) and bool((steps >= 0).all() or (steps <= 0).all())


def _is_running(body: Body, column: int) -> bool:
    """Whether a column looks like cumulative fractions or percentages of the population."""
    values = body.glance(column)
    values = values[~np.isnan(values)]
    if len(values) < 2 or not 0 < values.max() <= 100.5:
        return False
    if says(words.CUMULATIVE, body.names[column]):
        return True
    if grouped.ends_whole(values):
        return len(np.unique(values)) > 0.7 * len(values)
    # Cut short of the last point, which is then asked for.
    return bool((np.diff(values) > 0).all()) and not grouped.adds_up(values) and not _counts(values)


def _counts(values: Floats) -> bool:
    return len(values) > 2 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def _is_share(body: Body, column: int) -> bool:
    return says(words.SHARE, body.names[column]) or says(words.CUMULATIVE, body.names[column])


def _holds_shares(body: Body, copies: float) -> bool:
    """Whether the table is several tables of shares, one under the other."""
    totals = [np.array([np.nansum(body.glance(j)) / copies]) for j in body.numeric[:20]]
    shares = [j for j in body.numeric if _is_share(body, j)]
    amounts = [j for j in body.numeric if says(words.AMOUNT, body.names[j]) and j not in shares]
    return bool(shares and not amounts) or any(map(grouped.ends_whole, totals))


def _is_id(body: Body, column: int) -> bool:
    name = body.names[column]
    if says(words.AMOUNT, name):
        return says(words.IDENTIFIER, name)
    top = body.table.cells(body.rows[:200], column).to_pylist()
    serial = all(map(str.isdecimal, top)) and _counts(np.array(top, dtype=float))
    return serial or says(words.IDENTIFIER, name)


def weight_columns(body: Body) -> list[int]:
    return [j for j in body.numeric if says(words.WEIGHT, body.names[j])]


def find_values(body: Body, taken: set[int | None], groups: Groups | None) -> int:
    """The one column that holds the incomes, wealths or shares."""
    found = [j for j in body.numeric if j not in taken]
    if not found:
        raise InputError(f"{body.table.source} has no column of numbers left to measure")

    def named(kind: re.Pattern[str]) -> list[int]:
        return [j for j in found if says(kind, body.names[j])]

    def without(unwanted: list[int]) -> list[int]:
        return [j for j in found if j not in unwanted] or found

    found = without([j for j in found if _is_id(body, j)])
    found = without(weight_columns(body))
    found = without([j for j in named(words.GROUP) if not _is_share(body, j)])
    if groups is not None:
        people = named(words.POPULATION) + named(words.PEOPLE)
        found = without([j for j in people if j not in named(words.AMOUNT)])
        found = without(named(words.THRESHOLD))
        found = without([j for j in found[:20] if _repeats_population(body, j, groups)])
        # Shares, their running total and the groups' means are one distribution three times.
        shares = [j for j in found[:20] if grouped.adds_up(body.glance(j))]
        if len(shares) == 1:
            found = without([j for j in found[:20] if _agrees(body, j, shares[0])])
    if len(named(words.AMOUNT)) == 1 and groups is None:
        found = named(words.AMOUNT)
    if len(found) > 1:
        found.sort(key=lambda j: not says(words.AMOUNT, body.names[j]))
        headless = body.table.delimiter == "," and len(found) == 2 and not any(body.names)
        raise InputError(
            f"{body.table.source} has several columns that could be measured: "
            f"{body.listing(found)}; choose one with --column"
            + (", or pass --delimiter ';' if the commas are decimal marks" if headless else "")
        )
    return found[0]


def _repeats_population(body: Body, column: int, groups: Groups) -> bool:
    name = body.names[column]
    if groups.slices is None or says(words.AMOUNT, name) or (name and not _is_share(body, column)):
        return False
    lows, highs = np.array(groups.slices).T
    values = body.glance(column)
    return any(
        np.allclose(values * unit, own) for unit in (1, 100) for own in (highs, highs - lows)
    )


def _agrees(body: Body, other: int, shares: int) -> bool:
    """Whether another column restates the shares, as a running total or as means."""
    values, parts = body.glance(other), body.glance(shares) / np.nansum(body.glance(shares))
    if other == shares or not (values > 0).any():
        return False
    running = np.allclose(values / np.nanmax(values), np.cumsum(parts), atol=0.01)
    return running or says(words.MEAN, body.names[other])


def find_form(body: Body, column: int, groups: Groups | None) -> str:
    """Which of the four forms the values take. They have no gaps by now, except in microdata."""
    name, size = body.names[column], len(body.rows)
    cumulative, share = says(words.CUMULATIVE, name), says(words.SHARE, name)
    if groups is None and size > MOST_GROUPS and not cumulative:
        return "microdata"
    values = body.values(column)
    whole = grouped.adds_up(values) is not None
    if cumulative:
        return "points"
    if groups is None:
        if share and _is_running_share(values):
            return "points"
        if share or (whole and size in (5, 10, 20, 100) and not says(words.AMOUNT, name)):
            return "shares"
        if _might_be_points(values) and not says(words.AMOUNT, name):
            raise InputError(
                f"{body.table.source}: column {body.name(column)!r} could hold cumulative shares "
                "or one value for each person; say which with --form points or --form microdata"
            )
        return "microdata"
    if says(words.MEAN, name) and not share:
        return "means"
    if groups.cumulative:
        if grouped.ends_whole(values) or (not whole and np.nanmax(values) < 100.5):
            return "points"
        return "shares" if whole else "means"
    if groups.slices is None:
        equal = np.ptp(body.values(groups.column)) == 0
    else:
        equal = np.ptp([high - low for low, high in groups.slices]) < 1e-6
        if equal and not whole and _is_running_share(values):
            return "points"
    if whole or share or says(words.TOTAL, name):
        return "shares"
    if equal:
        return "means"  # Totals of equal groups would give the same curve.
    if groups.slices is not None and np.nanmax(values) <= 100:
        return "shares"
    raise InputError(
        f"{body.table.source}: column {body.name(column)!r} could hold each group's total or its "
        "average; say which with --form shares or --form means, or pass --form microdata"
    )


def _might_be_points(values: Floats) -> bool:
    if len(np.unique(values)) < 4 or not _is_running_share(values):
        return False
    bends = np.diff(np.r_[0, values], 2)
    return bool((bends >= -2 * grouped.rounding(values)).all() and bends.sum() > 0.05 * values[-1])
