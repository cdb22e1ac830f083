"""Every closed form is set against quadrature of a density that is written out again here."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate

from econokin import theory
from econokin.errors import InputError


def make(power, rate, crossover, exponent):
    return theory.TwoRegimes(power=power, rate=rate, crossover=crossover, exponent=exponent)


LAWS = [make(1.5, 1.3, 2.7, 1.8), make(0, 0.4, 0.8, 1.3), make(4, 1.9, 9.8, 3.1)]
UNIT_EXPONENT = make(1.5, 1.3, 2.7, 1)
laws = st.builds(make, st.floats(0, 6), st.floats(0.1, 4), st.floats(0.5, 12), st.floats(1.05, 4))


def density(law, m):
    if m <= law.crossover:
        return m**law.power * math.exp(-law.rate * m)
    return m ** -(law.exponent + 1)


def integral(law, function, start=0.0, end=np.inf):
    edges = [start, law.crossover, end] if start < law.crossover < end else [start, end]
    return sum(
        integrate.quad(function, a, b, epsabs=1e-12, epsrel=1e-10)[0] for a, b in pairwise(edges)
    )


def moment(law, order, end=np.inf):
    return integral(law, lambda m: m**order * density(law, m), end=end)


def entropy(law):
    return integral(law, lambda m: -(p := density(law, m)) * math.log(p) if m < 1e30 else 0)


@pytest.mark.parametrize("law", LAWS)
def test_mass_and_mean(law):
    assert law.mass == pytest.approx(moment(law, 0), rel=1e-9)
    assert law.mean == pytest.approx(moment(law, 1) / moment(law, 0), rel=1e-9)


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("place", [0.3, 1, 4])
def test_density_cdf_and_lorenz_curve(law, place):
    m = place * law.crossover
    people = moment(law, 0, m) / moment(law, 0)
    assert law.density(m) == pytest.approx(density(law, m))
    assert law.cdf(m) == pytest.approx(people, rel=1e-9)
    assert law.quantile(people) == pytest.approx(m)
    assert law.lorenz(people) == pytest.approx(moment(law, 1, m) / moment(law, 1))


@pytest.mark.parametrize("law", LAWS)
def test_each_part_of_the_gini_index(law):
    # The Lorenz curve used here is itself checked against quadrature above.
    edge = moment(law, 0, law.crossover) / moment(law, 0)
    parts = [
        2 * integrate.quad(lambda p: p - law.lorenz(p), a, b, epsabs=1e-11)[0]
        for a, b in [(0, edge), (edge, 1)]
    ]
    assert law.gini_parts == pytest.approx(parts, abs=1e-8)
    assert law.gini == pytest.approx(sum(parts), abs=1e-8)


@pytest.mark.parametrize("law", [*LAWS, UNIT_EXPONENT, make(2, 4, 12, 2), make(2, 9, 30, 2)])
def test_entropy(law):
    # The last two have rate * crossover = 48 and 270, where an alternating series is useless.
    assert law.entropy == pytest.approx(entropy(law), rel=1e-8)


@pytest.mark.parametrize("law", [*LAWS, UNIT_EXPONENT])
def test_the_derivatives_of_the_entropy(law):
    h = 1e-3
    left, mid, right = (entropy(replace(law, crossover=law.crossover + d)) for d in (-h, 0, h))
    assert law.entropy_slope == pytest.approx((right - left) / (2 * h), rel=1e-4, abs=1e-8)
    assert law.entropy_curvature == pytest.approx((left - 2 * mid + right) / h**2, rel=1e-3)


def test_with_unit_exponent_the_mean_is_infinite_and_the_gini_index_is_one():
    law = UNIT_EXPONENT
    body = moment(law, 0, law.crossover) / moment(law, 0)
    assert law.mass == pytest.approx(moment(law, 0))
    assert law.cdf(7) == pytest.approx(moment(law, 0, 7) / moment(law, 0))
    assert law.mean == np.inf
    assert law.gini_parts == pytest.approx((body**2, 1 - body**2))
    assert law.lorenz([0, 0.999, 1]).tolist() == [0, 0, 1]
    assert replace(law, exponent=1 + 1e-7).gini == pytest.approx(1, abs=1e-5)


def test_without_a_tail_it_is_a_gamma_law_and_without_a_body_a_pareto_law():
    assert make(2, 1, 1e4, 3).gini == pytest.approx(theory.gamma_gini(3))
    assert make(2, 1, 1e-4, 1.7).gini == pytest.approx(theory.pareto_gini(1.7))


@given(laws)
def test_the_lorenz_curve_is_convex_and_joins_the_corners(law):
    curve = law.lorenz(np.linspace(0, 1, 41))
    assert (curve[0], curve[-1]) == (0, 1)
    assert np.diff(curve, 2).min() > -1e-12
    # Chords lie above a convex curve, so they understate the index.
    assert 1 - 2 * np.trapezoid(curve, dx=1 / 40) <= law.gini < 1


@given(laws, st.floats(0.001, 0.999))
def test_quantile_inverts_cdf(law, share):
    assert law.cdf(law.quantile(share)) == pytest.approx(share)


@given(laws)
def test_jump_is_the_step_in_log_density(law):
    left, right = law.density([law.crossover, law.crossover * (1 + 1e-12)])
    assert law.jump == pytest.approx(math.log(right / left), abs=1e-9)


@given(st.floats(0, 50), st.floats(1, 50))
def test_roots_meet_both_constraints(power, exponent):
    for root in theory.two_regime_roots(power, exponent).itertuples():
        law = make(power, root.rate, root.crossover, exponent)
        assert (law.mass, law.jump, law.entropy_slope) == pytest.approx((1, 0, 0), abs=1e-9)
        assert (root.gini, root.entropy, root.entropy_curvature) == pytest.approx(
            (law.gini, law.entropy, law.entropy_curvature)
        )


@pytest.mark.parametrize(
    ("power", "exponent", "count"),
    [(0, 1, 0), (0.5, 1.1, 0), (0.5, 2, 2), (1, 1.5, 2), (4, 3.1, 1), (0, 50, 2), (20, 20, 1)],
)
def test_no_root_is_missed(power, exponent, count):
    crossovers = np.exp(np.geomspace(2e-4, 7, 120))
    rates = (1 + power + exponent) * np.log(crossovers) / crossovers
    excess = [make(power, r, c, exponent).mass - 1 for r, c in zip(rates, crossovers, strict=True)]
    before = np.flatnonzero(np.diff(np.sign(excess)))
    found = theory.two_regime_roots(power, exponent)["crossover"].to_numpy()
    assert len(found) == len(before) == count
    assert (crossovers[before] < found).all()
    assert (found < crossovers[before + 1]).all()


def test_the_search_covers_the_corners_of_its_range():
    roots = theory.two_regime_roots([0, 50], [1, 50])
    assert roots.groupby(["power", "exponent"]).size().to_dict() == {
        (0, 50): 2,
        (50, 1): 2,
        (50, 50): 1,
    }


@pytest.mark.parametrize(
    ("symbols", "message"),
    [
        ((-1, 1, 2, 2), "power"),
        ((1, 0, 2, 2), "rate"),
        ((1, 1, np.nan, 2), "crossover"),
        ((1, 1, 2, 0.9), "exponent"),
        ((50, 1e-9, 2, 2), "floating-point range"),
    ],
)
def test_bad_parameters_are_named(symbols, message):
    with pytest.raises(InputError, match=message):
        make(*symbols)


def test_bad_arguments_are_named():
    with pytest.raises(InputError, match="population"):
        LAWS[0].lorenz(50)
    with pytest.raises(InputError, match="income"):
        LAWS[0].cdf(-1)
    with pytest.raises(InputError, match="exponents"):
        theory.two_regime_roots(1, [0.5, 2])
    with pytest.raises(InputError, match="memory"):
        theory.two_regime_roots(np.ones(10**6), np.ones(10**6))
