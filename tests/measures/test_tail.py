import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import econokin as ek


def test_by_hand():
    values = np.array([12.0, -1, 3, 6, 0])
    tail = ek.tail_exponent(values, 0.4)
    assert tail.exponent == pytest.approx(2 / (math.log(2) + math.log(4)))
    assert (tail.threshold, tail.count) == (3, 2)
    assert values.tolist() == [12, -1, 3, 6, 0]


@pytest.mark.parametrize("level", [0.5, 0.95])
def test_the_interval_covers_a_pareto_exponent_at_its_level(level):
    samples = 1 + np.random.default_rng(1).pareto(1.5, (3000, 50))
    tails = [ek.tail_exponent(sample, 0.1, level=level) for sample in samples]
    miss = (1 - level) / 2
    slack = 3 * math.sqrt(miss * (1 - miss) / len(samples))
    assert np.mean([tail.high < 1.5 for tail in tails]) == pytest.approx(miss, abs=slack)
    assert np.mean([tail.low > 1.5 for tail in tails]) == pytest.approx(miss, abs=slack)


@given(scale=st.floats(1e-100, 1e100), power=st.floats(0.1, 10))
def test_units_do_not_matter_and_a_power_divides_the_exponent(scale, power):
    values = np.arange(1.0, 101)
    changed = ek.tail_exponent(scale * values**power).exponent
    assert changed == pytest.approx(ek.tail_exponent(values).exponent / power)


def test_missing_values_are_dropped_on_request():
    assert ek.tail_exponent([1, np.nan, 2, 4, 8], 0.5, missing="drop").threshold == 2


@pytest.mark.parametrize(
    ("values", "options", "cause"),
    [
        ([1, 2, 3], {}, "at least 2"),
        ([1, 2, 3], {"fraction": 0.99}, "one more below"),
        ([1, 2, 3], {"fraction": 10}, "fraction"),
        ([1, 2, 3, 4], {"fraction": 0.5, "level": 95}, "level"),
        ([0, 0, 1, 2], {"fraction": 0.5}, "above 0"),
        ([1, 5, 5, 5], {"fraction": 0.5}, "no tail"),
        ([1, np.nan, 2, 3], {"fraction": 0.5}, "missing"),
        ([], {}, "empty"),
    ],
)
def test_bad_input_is_named(values, options, cause):
    with pytest.raises(ek.InputError, match=cause):
        ek.tail_exponent(values, **options)
