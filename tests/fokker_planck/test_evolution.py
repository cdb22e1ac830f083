import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from twins import fokker_planck as twin

import econokin as ek
from econokin import fokker_planck as fp
from econokin.fokker_planck._stepping import advance


@pytest.fixture(scope="module")
def unequal():
    return fp.evolve(2.5).states[-1]


@pytest.mark.parametrize("scheme", ["I", "II"])
def test_a_step_matches_dense_linear_algebra(scheme):
    wealth = np.r_[0, np.geomspace(0.02, 12, 40)]
    mass = np.exp(-wealth) * np.gradient(wealth)
    mass /= mass.sum()
    wealth /= wealth @ mass
    owed = fp.ThresholdTax(0.8)(wealth)
    stepped, time, *_ = advance(wealth, owed, 2.0, scheme == "I", mass, 0.0, 0.05, 0.05, 1.0)
    assert time == 0.05
    assert stepped == pytest.approx(twin.patankar_step(wealth, owed, 2, scheme, mass, 0.05), 1e-8)


@given(
    st.floats(0, 10),
    st.floats(0.1, 15).map(fp.PowerTax) | st.floats(0, 0.99).map(fp.ThresholdTax),
    st.sampled_from(["I", "II"]),
    st.lists(st.integers(0, 1000), min_size=1, max_size=30).filter(any),
)
def test_density_stays_non_negative_and_mass_and_mean_stay_one(chi, tax, scheme, sample):
    options = {"chi": chi, "tax": tax, "scheme": scheme, "nodes": 150, "tolerance": 1e-3}
    run = fp.evolve([0, 0.01, 1, 20], initial=sample, **options)
    assert min(state.density.min() for state in run.states) >= 0
    assert abs(run.history[["mass", "mean"]] - 1).max(axis=None) < 1e-10


def test_conservation_survives_many_steps_near_the_critical_threshold(unequal):
    tax = fp.ThresholdTax(0.99 * fp.critical_threshold(1))
    run = fp.evolve([1, 5, 1e6], chi=1, tax=tax, initial=unequal, nodes=400, tolerance=1e-8)
    assert abs(run.history[["mass", "mean"]] - 1).max(axis=None) < 1e-10


@pytest.mark.parametrize("scheme", ["I", "II"])
@pytest.mark.parametrize(
    "tax",
    [fp.LinearTax(), fp.ThresholdTax(1.2), fp.PowerTax(0.5), fp.PowerTax(15), np.log1p],
)
def test_comes_to_rest_at_the_stationary_state(tax, scheme, unequal):
    last = fp.evolve(200, chi=1, tax=tax, scheme=scheme, initial=unequal).states[-1]
    rest = fp.stationary(1, tax=tax, scheme=scheme)
    assert last.gini == pytest.approx(rest.gini, abs=1e-5)
    assert last.top_share(0.1) == pytest.approx(rest.top_share(0.1), abs=3e-5)
    assert (last.gamma, last.beta) == pytest.approx((rest.gamma, rest.beta), rel=1e-3)
    assert last.modes == pytest.approx(rest.modes, abs=2e-3)


def test_untaxed_gini_rises_at_the_rate_of_the_h_theorem():
    run = fp.evolve([0.99, 1, 1.01], tolerance=1e-7)
    state = run.states[1]
    rate = (run.history.gini[2] - run.history.gini[0]) / 0.02
    assert rate == pytest.approx(np.sum(state.weights * state.diffusion * state.density), 1e-3)
    assert (np.diff(fp.evolve(np.geomspace(1e-3, 1e4, 60)).history.gini) > 0).all()


def test_early_spread_from_equality_is_normal():
    assert fp.evolve(1e-3).history.gini[0] == pytest.approx(np.sqrt(1e-3 / np.pi), rel=0.02)


def test_second_order_in_space_and_in_time():
    def gini(nodes, tolerance):
        return fp.evolve(1, chi=1, nodes=nodes, tolerance=tolerance).history.gini[0]

    space = np.diff([gini(nodes, 1e-7) for nodes in (100, 200, 400)])
    assert space[0] / space[1] == pytest.approx(4, rel=0.25)
    # The step goes as the root of the tolerance, so second order is linear in the tolerance.
    time = np.diff([gini(200, tolerance) for tolerance in (1e-4, 1e-5, 1e-6)])
    assert time[0] / time[1] == pytest.approx(10, rel=0.3)


def test_a_start_is_kept_whatever_its_form(unequal):
    sample = np.random.default_rng(1).exponential(250, 2000)
    assert fp.evolve(0, initial=sample).history.gini[0] == pytest.approx(ek.gini(sample), abs=3e-5)
    for state in (unequal, fp.stationary(1), fp.evolve(0).states[0]):
        assert fp.evolve(0, initial=state).history.gini[0] == pytest.approx(state.gini, abs=3e-5)
    assert np.isnan(fp.evolve(0).states[0].skewness)


def test_moving_to_a_new_grid_adds_no_peak(unequal):
    start = fp.evolve(0, chi=4, tax=fp.ThresholdTax(0.5), initial=unequal).states[0]
    assert start.modes == pytest.approx(unequal.modes, rel=0.02)


def test_a_start_with_a_very_long_tail_is_kept():
    state = fp.stationary(0.02, tax=fp.PowerTax(0.1))
    history = fp.evolve([0, 1], chi=1, initial=state).history
    assert history.gini[0] == pytest.approx(state.gini, abs=1e-4)
    assert abs(history[["mass", "mean"]] - 1).max(axis=None) < 1e-10


def test_scheme_one_breaks_down_above_the_critical_threshold(unequal):
    options = {"chi": 1, "tax": fp.ThresholdTax(1.6), "initial": unequal}
    assert fp.evolve([0, 0.5], **options).history.gamma.is_monotonic_increasing
    with pytest.raises(fp.NoStationaryState, match=r"time 0\.54.*critical threshold is 1\.38875"):
        fp.evolve(5, **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"times": [1, 1]}, "must increase"),
        ({"times": -1}, "from 0"),
        ({"times": [np.nan]}, "from 0"),
        ({"times": []}, "times"),
        ({"initial": [1, -1, 3]}, "not negative"),
        ({"initial": [0, 0]}, "not all zero"),
        ({"chi": 1, "tax": fp.ThresholdTax(1)}, "needs a taxpayer"),
        ({"tax": fp.PowerTax(2)}, "give chi"),
        ({"tolerance": 0}, "tolerance"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(ek.InputError, match=message):
        fp.evolve(**{"times": 1} | options)


def test_cannot_start_with_an_oligarch():
    with pytest.raises(ek.InputError, match="oligarch"):
        fp.evolve(1, initial=fp.stationary(0.5, advantage=1))
