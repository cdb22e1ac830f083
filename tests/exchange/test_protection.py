from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from twins import exchange, rules

import econokin as ek
from econokin.exchange import MODELS

RULES = [ek.MinimumRule, ek.LoserRule]


@pytest.mark.parametrize(
    ("kind", "plain"), [(ek.MinimumRule, rules.minimum), (ek.LoserRule, rules.loser)]
)
@pytest.mark.parametrize("aversion", ["uniform", 0.0, 0.4])
@pytest.mark.parametrize("protection", [0.0, 0.2, 0.5])
def test_matches_the_plain_twin(kind, plain, aversion, protection):
    model, size = kind(aversion, protection), {"agents": 600, "steps": 6, "seed": 3}
    wealth, traits, _ = exchange.run(model, partial(plain, model), draws=1, **size)
    run = ek.simulate(model, **size)
    np.testing.assert_allclose(run.wealth[0], wealth, rtol=1e-9, atol=1e-15)
    np.testing.assert_array_equal(run.traits["risk_aversion"][0], traits[:, 0])


@pytest.mark.parametrize("kind", RULES)
@pytest.mark.parametrize(("protection", "chance"), [(0, 0.5), (0.2, 0.6), (0.5, 0.75)])
def test_the_poorer_wins_as_often_as_stated(kind, protection, chance):
    initial = np.tile([1.0, 3.0], 100_000)
    run = ek.simulate(kind(0.5, protection), initial=initial, steps=1, seed=1, clock="matching")
    won = run.wealth[0] > initial
    # Half of the poor meet an equal, and those trades are fair.
    assert won[::2].mean() == pytest.approx((chance + 0.5) / 2, abs=0.005)


@pytest.mark.parametrize("aversion", [0.2, 0.5, 0.9])
def test_loser_rule_has_the_variance_that_balances_its_second_moment(aversion):
    run = ek.simulate(ek.LoserRule(aversion), agents=20_000, steps=150, replicates=4, seed=1)
    spread = (run.wealth.var(axis=1) / run.wealth.mean(axis=1) ** 2).mean()
    assert spread == pytest.approx((1 - aversion) / aversion, rel=0.04)


def test_loser_rule_at_half_is_exponential():
    # Its Laplace transform solves 2 L(s) = L(s / 2) (1 + L(s)), as 1 / (1 + s) does.
    wealth = ek.simulate(ek.LoserRule(0.5), agents=20_000, steps=100, seed=1).wealth[0]
    assert stats.kstest(wealth / wealth.mean(), "expon").pvalue > 0.001


def test_unprotected_minimum_rule_is_the_yard_sale():
    size = {"agents": 5000, "steps": 40, "replicates": 8, "seed": 1, "initial": 1.0}
    runs = [ek.simulate(model, **size) for model in (ek.MinimumRule(0.7), ek.YardSale(0.3))]
    ours, theirs = (run.history.groupby("step").gini.mean() for run in runs)
    np.testing.assert_allclose(ours, theirs, atol=0.006)


@pytest.mark.parametrize("kind", RULES)
def test_two_ruined_agents_stay_at_zero(kind):
    run = ek.simulate(kind(0.0, 0.3), agents=50, steps=3000, seed=1)
    assert np.count_nonzero(run.wealth == 0) >= 2
    assert np.isfinite(run.history.to_numpy()).all()


def test_a_condensed_run_keeps_clear_of_subnormal_numbers():
    run = ek.simulate(ek.MinimumRule(0.1), agents=500, steps=2000, seed=1, snapshots=True)
    assert np.finfo(float).tiny < run.snapshots.min() < 1e-190


@given(
    kind=st.sampled_from(RULES),
    aversion=st.just("uniform") | st.floats(0, 1),
    protection=st.floats(0, 0.5),
    initial=st.lists(st.just(0.0) | st.floats(0, 1e6), min_size=1, max_size=20),
)
def test_wealth_is_conserved_and_never_negative(kind, aversion, protection, initial):
    run = ek.simulate(kind(aversion, protection), initial=[1.0, *initial], steps=50, seed=1)
    assert run.wealth.min() >= 0
    assert run.wealth.sum() == pytest.approx(1 + sum(initial), rel=1e-12)


def test_each_replicate_draws_its_own_risk_aversion():
    run = ek.simulate(ek.LoserRule(), agents=2000, steps=0, replicates=2, seed=1)
    columns = [*run.traits["risk_aversion"], *run.wealth]
    assert all(stats.kstest(column, "uniform").pvalue > 0.001 for column in columns)
    assert np.abs(np.corrcoef(columns) - np.eye(4)).max() < 0.1


def test_protection_can_switch():
    size = {"agents": 1000, "steps": 200, "seed": 1, "record": 100}
    kept = ek.simulate(ek.MinimumRule(protection=0.5), **size).history.gini
    switch = {100: ek.MinimumRule(protection=0)}
    lost = ek.simulate(ek.MinimumRule(protection=0.5), switch=switch, **size).history.gini
    assert lost[1] == kept[1]
    assert lost[2] > kept[2] + 0.3


@pytest.mark.parametrize("other", [0.9, "uniform"])
def test_risk_aversion_cannot_switch(other):
    with pytest.raises(ek.InputError, match=r"risk_aversion .* cannot switch"):
        ek.simulate(ek.LoserRule(0.5), agents=10, steps=2, switch={1: ek.LoserRule(other)})


@pytest.mark.parametrize("kind", RULES)
@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("risk_aversion", value) for value in (-0.1, 1.1, "normal", None, np.nan, [0.5])),
        *(("protection", value) for value in (-0.1, 0.6, "uniform")),
        ("tax", 2),
    ],
)
def test_bad_parameters_are_named(kind, name, value):
    with pytest.raises(ek.InputError, match=name):
        kind(**{name: value})


def test_the_command_line_knows_both_rules():
    assert [MODELS["minimum"], MODELS["loser"]] == RULES
