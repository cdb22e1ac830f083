import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from econokin import theory
from econokin.errors import InputError


def gini_by_quadrature(law):
    """G is the integral of F (1 - F), over the mean."""
    start = law.support()[0]
    return integrate.quad(lambda m: law.cdf(m) * law.sf(m), start, np.inf)[0] / law.mean()


@pytest.mark.parametrize("shape", [0.2, 0.5, 1, 5, 28])
def test_gamma_gini_matches_quadrature(shape):
    assert theory.gamma_gini(shape) == pytest.approx(gini_by_quadrature(stats.gamma(shape)))


@pytest.mark.parametrize("exponent", [1.2, 1.5, 3])
def test_pareto_gini_matches_quadrature(exponent):
    assert theory.pareto_gini(exponent) == pytest.approx(gini_by_quadrature(stats.pareto(exponent)))


@given(st.floats(0.05, 1.45))
def test_the_angle_curve_is_equation_4_13_of_santos(w):
    printed = math.gamma((3 - 2 * w) / w) / (
        2 ** ((3 - 3 * w) / w) * math.gamma((3 - 2 * w) / (2 * w)) * math.gamma(3 / (2 * w))
    )
    assert theory.gamma_gini(theory.angle_shape(w)) == pytest.approx(printed)


@given(st.floats(0.01, 1))
def test_each_shape_gives_the_variance_that_a_trade_leaves_unchanged(w):
    # With unit mean, a gamma law of shape n has second moment 1 + 1/n.
    second = 1 + 1 / theory.angle_shape(w)
    loser = second * (1 - w + w**2 / 3)
    winner = second + w + second * w**2 / 3
    assert (loser + winner) / 2 == pytest.approx(second)

    second = 1 + 1 / theory.chakraborti_shape(w)
    after = (1 - w) ** 2 * second + w * (1 - w) * (second + 1) + w**2 * (2 * second + 2) / 3
    assert after == pytest.approx(second)


@given(st.floats(1e-6, 1.5))
def test_effective_spending_inverts_the_angle_curve(spending):
    gini = theory.gamma_gini(theory.angle_shape(spending))
    assert theory.effective_spending(gini) == pytest.approx(spending, rel=1e-8)


def test_the_ends_of_the_angle_curve():
    assert theory.effective_spending([2 / np.pi, 1]) == pytest.approx([1, 1.5])
    assert theory.gamma_shape(1e-100) == pytest.approx(1e200 / np.pi)


def test_a_number_gives_a_float_and_an_array_keeps_its_shape():
    assert type(theory.gamma_shape(0.3)) is float
    assert theory.gamma_shape(np.full((2, 3), 0.3)).shape == (2, 3)


def test_shock_gini_matches_the_fixed_point_of_the_shock_on_a_grid():
    # For m -> U m + 1/2 the stationary F obeys F(y + 1/2) = F(y) + y * (integral of dF/m above y).
    width = 1 / 2000
    m = np.arange(0, 8, width)
    cdf = np.clip(m / 2, 0, 1)
    for _ in range(60):
        above = np.append(np.cumsum((np.diff(cdf) / (m[1:] - width / 2))[::-1])[::-1], 0)
        cdf = np.interp(m - 0.5, m, cdf + m * above, left=0)
    assert theory.shock_gini() == pytest.approx(np.trapezoid(cdf * (1 - cdf), m), abs=1e-6)


@pytest.mark.parametrize(
    ("function", "value", "message"),
    [
        (theory.angle_shape, 0, "spending must be above 0"),
        (theory.chakraborti_shape, [0.5, 2], "at most 1.5, not 2"),
        (theory.gamma_gini, np.nan, "shape must be"),
        (theory.gamma_gini, "wide", "shape must be a number"),
        (theory.effective_spending, 40, "gini must be"),
        (theory.pareto_gini, 0.9, "exponent must be at least 1"),
    ],
)
def test_bad_input_is_named(function, value, message):
    with pytest.raises(InputError, match=message):
        function(value)
