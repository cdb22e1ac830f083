import numpy as np
import pytest

import econokin as ek
from econokin.exchange import MODELS
from econokin.lab.bench import Bench


@pytest.fixture
def bench():
    return Bench(MODELS, seed=7)


def test_every_rule_runs_as_simulate_does(bench):
    bench.speed.value = 5
    for name, rule in MODELS.items():
        bench.rule.value = name
        bench.frame()
        expected = ek.simulate(rule(), agents=500, steps=5, seed=7)
        assert np.array_equal(bench.economy.wealth, expected.wealth[0])
        assert f"Gini {expected.history.gini.iloc[-1]:.3f}" in bench.readings.value


def test_a_slider_acts_at_once_or_asks_for_setup(bench):
    bench.rule.value = "adaptive"
    bench.controls.inputs["tax"].value = 0.1
    assert (bench.economy.model.tax, bench.message.value) == (0.1, "")
    bench.controls.inputs["p1"].value = 0.8
    assert (bench.economy.model.p1, bench.message.value) == (0, "Press Setup to apply this.")
    bench.setup()
    assert bench.economy.model.p1 == 0.8
    bench.controls.inputs["p2"].value = 0.8
    assert "p1" in bench.message.value


def test_a_faulty_rule_is_explained_in_the_widget():
    bench = Bench({"leaky": ek.rule(lambda a, b: (a, b / 2))}, seed=1)
    bench.frame()
    assert "total" in bench.message.value
    assert "&lt;lambda&gt;" in bench.message.value
