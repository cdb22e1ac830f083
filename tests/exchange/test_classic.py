from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from twins import exchange, rules

import econokin as ek
from econokin import theory

SHARES = st.just("uniform") | st.floats(0, 1)


@pytest.mark.parametrize(
    ("model", "plain", "draws"),
    [
        (ek.DragulescuYakovenko(), rules.dragulescu_yakovenko, 1),
        (ek.ChakrabortiChakrabarti(0.3), rules.chakraborti_chakrabarti, 1),
        (ek.ChakrabortiChakrabarti("uniform", tax=0.1), rules.chakraborti_chakrabarti, 1),
        (ek.Angle(0.3), rules.angle, 2),
        (ek.Angle("uniform", richer_wins=0.8), rules.angle, 2),
        (ek.Bennati(0.2), rules.bennati, 0),
        (ek.Bennati(1 / 3), rules.bennati, 0),
    ],
)
def test_matches_the_plain_twin(model, plain, draws):
    size = {"agents": 600, "steps": 30, "seed": 3}
    wealth, _, _ = exchange.run(model, partial(plain, model), draws=draws, **size)
    np.testing.assert_allclose(ek.simulate(model, **size).wealth[0], wealth, atol=1e-12)


@pytest.mark.parametrize(
    ("model", "shape"),
    [
        (ek.DragulescuYakovenko(), 1),
        (ek.ChakrabortiChakrabarti(1.0), 1),
        (ek.Angle(1.0), 0.5),
    ],
)
def test_exact_gamma_laws(model, shape):
    wealth = ek.simulate(model, agents=50_000, steps=60, seed=1).wealth[0]
    assert stats.kstest(wealth, stats.gamma(shape, scale=1 / shape).cdf).pvalue > 0.001


@pytest.mark.parametrize("spending", [0.1, 0.5, 0.75])
@pytest.mark.parametrize(
    ("kind", "shape"),
    [(ek.Angle, theory.angle_shape), (ek.ChakrabortiChakrabarti, theory.chakraborti_shape)],
)
def test_variance_is_one_over_the_gamma_shape(kind, shape, spending):
    wealth = ek.simulate(kind(spending), agents=100_000, steps=80, seed=1).wealth
    assert 1 / wealth.var() == pytest.approx(shape(spending), rel=0.025)


@pytest.mark.parametrize("coins", [1, 5, 10])
def test_bennati_gives_the_geometric_law_even_if_the_coin_is_not_a_binary_fraction(coins):
    wealth = ek.simulate(ek.Bennati(1 / coins), agents=20_000, steps=1000, seed=1).wealth[0]
    held = np.round(wealth * coins)
    np.testing.assert_allclose(wealth * coins, held, atol=1e-9)
    found = [np.mean(held == k) for k in range(5)]
    np.testing.assert_allclose(found, stats.geom(1 / (1 + coins)).pmf(range(1, 6)), atol=0.01)


def test_nobody_pays_part_of_a_coin():
    run = ek.simulate(ek.Bennati(1.0), initial=[0.25, 0.999, 3.5], steps=100, seed=1)
    np.testing.assert_allclose(run.wealth[0] % 1, [0.25, 0.999, 0.5])


def test_an_edge_for_the_richer_raises_inequality():
    size = {"agents": 5000, "steps": 100, "seed": 1}
    ginis = [ek.gini(ek.simulate(ek.Angle(0.5, p), **size).wealth) for p in (0.3, 0.5, 0.7)]
    assert (np.diff(ginis) > 0.05).all()


@pytest.mark.parametrize("kind", [ek.Angle, ek.ChakrabortiChakrabarti])
def test_mean_wealth_is_inverse_to_own_spending(kind):
    run = ek.simulate(kind("uniform"), agents=100, steps=20_000, seed=1, record=10, snapshots=True)
    spending = run.traits["spending"][0]
    spent = (run.snapshots[0, 1000:].mean(axis=0) * spending)[spending > 0.1]
    assert spent.std() / spent.mean() < 0.05


@given(
    model=st.just(ek.DragulescuYakovenko())
    | st.builds(ek.ChakrabortiChakrabarti, SHARES)
    | st.builds(ek.Angle, SHARES, st.floats(0, 1))
    | st.builds(ek.Bennati, st.floats(1e-9, 1e9)),
    initial=st.lists(st.just(0.0) | st.floats(0, 1e6), min_size=1, max_size=20),
)
def test_wealth_is_conserved_and_never_negative(model, initial):
    run = ek.simulate(model, initial=[1.0, *initial], steps=50, seed=1)
    assert run.wealth.min() >= 0
    assert run.wealth.sum() == pytest.approx(1 + sum(initial), rel=1e-12)


@pytest.mark.parametrize("kind", [ek.Angle, ek.ChakrabortiChakrabarti])
def test_spending_cannot_switch(kind):
    with pytest.raises(ek.InputError, match=r"spending .* cannot switch"):
        ek.simulate(kind(0.5), agents=10, steps=2, switch={1: kind(0.6)})


@pytest.mark.parametrize(
    ("kind", "name", "value"),
    [
        (ek.Angle, "spending", 1.5),
        (ek.Angle, "richer_wins", -0.1),
        (ek.ChakrabortiChakrabarti, "spending", "random"),
        (ek.Bennati, "coin", 0),
        (ek.Bennati, "shock", 2),
        (ek.DragulescuYakovenko, "tax", -1),
    ],
)
def test_bad_parameters_are_named(kind, name, value):
    with pytest.raises(ek.InputError, match=name):
        kind(**{name: value})
