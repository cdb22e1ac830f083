import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import econokin as ek
from econokin import LorenzCurve


def test_grouped_points_give_the_gini_of_equal_groups():
    curve = LorenzCurve.from_points([0.5, 1], [0.25, 1])
    assert curve.gini == ek.gini([1, 1, 3, 3]) == 0.25
    assert curve(0.5) == ek.lorenz([0, 2, 2, 4])(0.5)
    assert ek.gini([0, 2, 2, 4]) == 0.375


@given(st.lists(st.integers(1, 1000), min_size=2, max_size=40), st.integers(1, 12))
def test_grouping_gives_a_lower_bound(values, groups):
    points = np.linspace(0, 1, groups + 1)
    shares = ek.lorenz(values)(points)
    with_origin = LorenzCurve.from_points(points, shares)
    assert with_origin.gini <= ek.gini(values) + 1e-12
    assert LorenzCurve.from_points(points[1:], shares[1:]).gini == with_origin.gini
    assert LorenzCurve.from_shares(100 * np.diff(shares)).gini == approx(with_origin.gini)


def test_groups_of_unequal_size():
    curve = LorenzCurve.from_shares([3, 4, 3], sizes=[3, 2, 1])
    assert curve.gini == approx(7 / 30)


def test_printed_rounding_is_not_a_fault():
    people, shares = [0.01, 0.02, 0.03, 1], [0.001, 0.001, 0.002, 1]
    assert LorenzCurve.from_points(people, shares)(0.02) == 0.001
    with pytest.raises(ek.InputError, match="cannot lie"):
        LorenzCurve.from_points(people, shares, rounding=0)


@pytest.mark.parametrize(
    ("people", "shares", "cause"),
    [
        ([0.5, 0.9], [0.25, 1], r"ends at \(1, 1\)"),
        ([0.5, 1], [0.25, 0.98], r"ends at \(1, 1\)"),
        ([50, 100], [25, 100], "percentages"),
        ([0, 1], [0.1, 1], r"starts at \(0, 0\)"),
        ([0.6, 0.5, 1], [0.2, 0.3, 1], "must increase"),
        ([0.5, 1], [0.75, 1], "cannot lie"),
        ([0.3, 0.6, 1], [0.25, 0.3, 1], r"\(0.3, 0.25\)"),
        ([0.5, 1], [np.nan, 1], "missing"),
        ([0.5, 1], [1], "2 population points but 1"),
    ],
)
def test_what_cannot_be_a_lorenz_curve_is_refused(people, shares, cause):
    with pytest.raises(ek.InputError, match=cause):
        LorenzCurve.from_points(people, shares)


@pytest.mark.parametrize("population", [-0.1, 50, np.nan, [0.5, 2]])
def test_a_curve_is_not_extrapolated(population):
    with pytest.raises(ek.InputError, match="from 0 to 1"):
        ek.lorenz([1, 2])(population)
