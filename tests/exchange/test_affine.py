"""The agents of the Affine Wealth Model, against a plain twin and against the equation."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from twins import exchange as twin

import econokin as ek
from econokin import fokker_planck as fp

DECILES = np.arange(1, 10) / 10


@cache
def settled(chi, advantage, debt=0.0, agents=200, stake=0.005, clock="pairs"):
    """Sorted wealth, averaged over thirty relaxation times after fifteen of settling."""
    tax = chi * stake**2 * (2 if clock == "pairs" else 1)
    relaxation = round(chi / (tax * abs(chi - advantage)))
    model = ek.AffineWealth(stake, advantage, debt, tax=tax)
    record = np.linspace(15 * relaxation, 45 * relaxation, 150).astype(int)
    run = ek.simulate(
        model, agents=agents, steps=record[-1], seed=1, record=record, snapshots=True, clock=clock
    )
    return np.sort(run.snapshots[0]).mean(axis=0)


@pytest.mark.parametrize("advantage", [0, 1.5, 40])  # At 40 the cap binds in most trades.
@pytest.mark.parametrize("debt", [0, 0.3])
def test_it_matches_a_plain_twin(advantage, debt):
    stake, credit = 0.3, debt / (1 - debt)

    def rule(a, b, trait_a, trait_b, luck):
        x, y = (a + credit) / (1 + credit), (b + credit) / (1 + credit)
        chance = np.clip((1 + advantage * stake * (x - y)) / 2, 0, 1)
        gain = stake * (min(a, b) + credit) * (1 if luck[0] < chance else -1)
        return a + gain, b - gain

    model = ek.AffineWealth(stake, advantage, debt, tax=0.05)
    expected = twin.run(model, rule, agents=40, steps=25, seed=3, draws=1)[0]
    wealth = ek.simulate(model, agents=40, steps=25, seed=3).wealth[0]
    np.testing.assert_allclose(wealth, expected, rtol=0, atol=1e-11)


# The tolerance of 0.006 allows for the finite population, whose bias is of order 1 / agents.
@pytest.mark.parametrize(
    "setting", [(1.0, 0.5), (1.0, 0.5, 0.2), (0.5, 1.0), (0.5, 1.0, 0.2)], ids=str
)
def test_agents_follow_the_equation_on_both_sides_of_the_transition(setting):
    state = fp.stationary(setting[0], **dict(zip(["advantage", "debt"], setting[1:], strict=False)))
    wealth = settled(*setting)
    assert ek.lorenz(wealth)(DECILES) == pytest.approx(state.lorenz(DECILES), abs=0.006)
    assert wealth[-1] / wealth.sum() == pytest.approx(state.oligarch, abs=0.025)


def test_duality_holds_between_two_sets_of_agents():
    ruled, dual = settled(0.5, 1.0), settled(1.0, 0.5)
    assert ruled[:-1].sum() / ruled.sum() == pytest.approx(0.5, abs=0.01)
    assert ek.lorenz(ruled[:-1])(DECILES) == pytest.approx(ek.lorenz(dual)(DECILES), abs=0.004)


@pytest.mark.parametrize("setting", [(1.0, 0.5), (0.5, 1.0)], ids=str)
def test_debt_is_an_affine_map_of_every_agents_wealth(setting):
    credit = 0.2 / (1 - 0.2)
    assert settled(*setting, 0.2) == pytest.approx((1 + credit) * settled(*setting) - credit)


def test_half_as_many_trades_double_chi():
    wealth = settled(1.0, 0.5, agents=1000, stake=0.03, clock="matching")
    assert ek.gini(wealth) == pytest.approx(fp.stationary(1.0, advantage=0.5).gini, abs=0.004)


def test_a_capped_coin_makes_a_class_that_holds_less_than_one_oligarch():
    wealth = settled(0.5, 1.0, agents=2000, stake=0.05)
    rich = wealth[wealth > 10]
    assert len(rich) > 5
    assert 0.1 < rich.sum() / wealth.sum() < 0.45


@given(
    stake=st.floats(0, 1),
    advantage=st.floats(0, 1e6),
    debt=st.floats(0, 0.99),
    tax=st.floats(0, 1),
    shock=st.floats(0, 1),
)
def test_wealth_is_conserved_and_nobody_passes_the_credit_limit(stake, advantage, debt, tax, shock):
    model = ek.AffineWealth(stake, advantage, debt, tax=tax, shock=shock)
    wealth = ek.simulate(model, agents=20, steps=40, seed=1).wealth
    assert wealth.mean() == pytest.approx(1, abs=1e-9)
    assert wealth.min() >= -debt / (1 - debt) - 1e-9


def test_the_unit_of_wealth_does_not_matter():
    model = ek.AffineWealth(0.2, 1.0, 0.3, tax=0.02)
    small, large = (ek.simulate(model, agents=50, steps=50, seed=1, initial=w) for w in (1, 1024))
    assert large.wealth == pytest.approx(1024 * small.wealth)


def test_a_start_in_debt_is_allowed_down_to_the_limit():
    model = ek.AffineWealth(debt=0.5)
    assert ek.simulate(model, initial=[-1, 1, 3], steps=5, seed=1).wealth[0, 0] == -1
    with pytest.raises(ek.InputError, match="no wealth below -1"):
        ek.simulate(model, initial=[-2, 1, 4], steps=5, seed=1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"stake": 1.1}, "stake"),
        ({"advantage": -1}, "advantage"),
        ({"debt": 1}, "debt"),
        ({"debt": 0.1, "tax_schedule": ek.PowerTax(2)}, "linear"),
    ],
)
def test_bad_parameters_are_named(options, message):
    with pytest.raises(ek.InputError, match=message):
        ek.AffineWealth(**options)
