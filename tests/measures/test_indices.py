import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import econokin as ek

fortunes = st.lists(st.integers(0, 10**6), min_size=1, max_size=30).filter(any)
surveys = st.lists(st.tuples(st.integers(1, 50), st.integers(1, 6)), min_size=1, max_size=15)
fractions = st.floats(0, 1)
MEASURES = {
    "gini": ek.gini,
    "lorenz": lambda values, **options: ek.lorenz(values, **options)(0.4),
    "top": lambda values, **options: ek.top_share(values, 0.1, **options),
    "bottom": lambda values, **options: ek.bottom_share(values, 0.5, **options),
}
each_measure = pytest.mark.parametrize("measure", MEASURES.values(), ids=MEASURES)


def pairwise_gini(values):
    values = np.array(values, dtype=float)
    return np.abs(values[:, None] - values).mean() / (2 * values.mean())


@given(fortunes)
def test_gini_is_half_the_relative_mean_difference(values):
    assert ek.gini(values) == approx(pairwise_gini(values), abs=1e-12)
    assert ek.lorenz(values).gini == approx(pairwise_gini(values), abs=1e-12)


@pytest.mark.parametrize("weights", [[3, 2, 1], [1 / 2, 1 / 3, 1 / 6], [1.5e308, 1e308, 5e307]])
def test_only_the_ratios_of_weights_matter(weights):
    assert ek.gini([1, 2, 3], weights=weights) == approx(7 / 30)


@each_measure
@given(surveys)
def test_weights_act_as_repeats(measure, survey):
    values, weights = np.array(survey).T
    expected = measure(np.repeat(values, weights))
    assert measure(values, weights=weights / 7) == approx(expected, abs=1e-12)
    assert measure([*values, 1e9], weights=[*weights, 0]) == approx(expected, abs=1e-12)


@pytest.mark.parametrize(("negatives", "gini"), [("keep", 2), ("clip", 2 / 3), ("shift", 1 / 2)])
def test_each_treatment_of_debt(negatives, gini):
    assert ek.gini([-5, 0, 10], negatives=negatives) == approx(gini)
    assert ek.lorenz([-5, 0, 10], [2, 2, 2], negatives=negatives).gini == approx(gini)


def test_debts_are_kept_by_default():
    assert ek.gini([-5, 0, 10]) == approx(2)
    assert ek.bottom_share([-5, 0, 10], 1 / 3) == approx(-1)


@each_measure
@pytest.mark.parametrize(
    ("values", "options", "cause"),
    [
        ([], {}, "empty"),
        ([0, 0, 0], {}, "all values are zero"),
        ([-3, 1], {}, "debts"),
        ([-0.3, 0.1, 0.2], {}, "debts"),
        ([-1, 5], {"negatives": "error"}, "1 negative"),
        ([1, np.nan, 3], {}, "position 1"),
        ([1, None, 3], {}, "missing"),
        ([np.nan], {"missing": "drop"}, "nothing is left"),
        ([1, np.inf], {"missing": "drop"}, "infinite"),
        (["rich", "poor"], {}, "numbers"),
        ([1j, 2], {}, "complex"),
        ([[1, 2], [3, 4]], {}, "shape"),
        ([1, 2], {"weights": [1]}, "2 values but 1 weights"),
        ([1, 2], {"weights": [1, -1]}, "negative"),
        ([1, 2], {"weights": [0, 0]}, "weight 0"),
        ([1, 2], {"weights": [1, np.nan]}, "weights has 1 missing"),
        (pd.Series([1, 2]), {"weights": pd.Series([1, 2], index=[1, 0])}, "indexes"),
        ([1, 2], {"negatives": "ignore"}, "negatives must be"),
    ],
)
def test_unusable_input_names_its_cause(measure, values, options, cause):
    with pytest.raises(ek.InputError, match=cause):
        measure(values, **options)


@pytest.mark.parametrize(
    "values",
    [
        [1, np.nan, 3],
        pd.Series([1, pd.NA, 3], dtype="Int64"),
        np.ma.array([1, 99, 3], mask=[0, 1, 0]),
    ],
)
def test_missing_values_drop_on_request(values):
    assert ek.gini(values, missing="drop") == approx(1 / 4)
    assert ek.gini(values, [1, 5, 1], missing="drop") == approx(1 / 4)


@given(st.floats(1e-300, 1e300), st.integers(1, 50), fractions)
def test_equals_have_no_inequality_and_ties_inflate_no_share(value, count, fraction):
    assert 0 <= ek.gini([value] * count) < 1e-14
    assert ek.top_share([value] * count, fraction) == approx(fraction, abs=1e-12)


@pytest.mark.parametrize(
    ("values", "plain", "corrected"), [([0, 0, 0, 1], 3 / 4, 1), ([1, 2, 3], 2 / 9, 1 / 3)]
)
def test_small_sample_factor_only_on_request(values, plain, corrected):
    assert (ek.gini(values), ek.gini(values, corrected=True)) == approx((plain, corrected))


def test_large_samples_take_linear_memory():
    size = 300_000
    values = np.arange(1, size + 1)
    tracemalloc.start()
    results = ek.gini(values), ek.gini(values, np.ones(size))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert results == approx([(size - 1) / (3 * size)] * 2, rel=1e-10)
    assert peak < 20 * values.nbytes


@pytest.mark.parametrize(
    "dtype", ["int8", "uint8", "int32", "int64", "uint64", "float16", "float64"]
)
def test_no_type_overflows(dtype):
    half = (np.finfo if "float" in dtype else np.iinfo)(dtype).max // 2
    values = np.array([half, 2 * half, 2 * half], dtype=dtype)
    assert ek.gini(values) == approx(2 / 15)
    assert ek.lorenz(values, values * 0 + 1).gini == approx(2 / 15)


@each_measure
@pytest.mark.parametrize("shape", [(3,), (3, 1), (1, 3)])
def test_shape_does_not_matter_and_input_is_untouched(measure, shape):
    values = np.array([3.0, 1.0, 2.0]).reshape(shape)
    assert measure(values) == measure(pd.DataFrame(values)) == measure([1, 2, 3])
    assert values.ravel().tolist() == [3, 1, 2]


def test_a_person_on_the_boundary_counts_in_part():
    assert ek.top_share([1, 2, 3, 4], 0.1) == approx(0.16)
    assert ek.top_share([1, 2, 3, 4], 0) == 0
    with pytest.raises(ek.InputError, match="fraction must be"):
        ek.top_share([1, 2, 3, 4], 10)


@given(fortunes, fractions)
def test_the_bottom_never_holds_more_than_its_size(values, fraction):
    assert ek.bottom_share(values, fraction) <= fraction + 1e-12
    assert ek.top_share(values, fraction) >= fraction - 1e-12
