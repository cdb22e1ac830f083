import dataclasses
import hashlib
import threading

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import econokin as ek
from econokin import fokker_planck as fp
from econokin import migration

SMALL = {"agents": 20, "steps": 5}


def ginis(model, grid=None, **options):
    return ek.sweep(model, grid, **{**SMALL, **options})["gini"].tolist()


def test_a_row_for_each_run_in_grid_order():
    table = ek.sweep(ek.YardSale, {"stake": [0.2, 0.1], "tax": [0, 0.1]}, replicates=2, **SMALL)
    assert list(table)[:7] == ["stake", "tax", "agents", "steps", "replicate", "step", "gini"]
    assert table[["stake", "tax", "replicate"]].values.tolist() == [
        [stake, tax, replicate] for stake in (0.2, 0.1) for tax in (0, 0.1) for replicate in (0, 1)
    ]
    assert table["gini"].nunique() == 8
    assert (table.dtypes[["agents", "steps", "replicate", "step"]] == np.int64).all()


def test_the_stream_is_derived_as_it_always_was():
    # Never update this test: published sweeps depend on the derivation that it spells out.
    text = (
        '{"agents": "2.00000000000e+01", "clock": "half", "stake": "3.00000000000e-01", '
        '"steps": "5.00000000000e+00", '
        '"tax_schedule": {"ThresholdTax": {"threshold": "1.00000000000e+00"}}}'
    )
    words = np.frombuffer(hashlib.sha256(text.encode()).digest()[:16], ">u4").tolist()
    model = ek.YardSale(stake=0.3, tax_schedule=ek.ThresholdTax(1))
    table = ek.sweep(model, clock="half", seed=7, replicates=2, **SMALL)
    stream = np.random.SeedSequence(7, spawn_key=(*words, 1))
    last = ek.simulate(model, clock="half", seed=stream, **SMALL).history.iloc[-1, 1:]
    assert table.iloc[1][last.index].tolist() == last.tolist()


def test_the_way_a_point_is_written_does_not_matter():
    expected = ginis(ek.YardSale, {"stake": [1.0], "tax": [0.5]})
    assert ginis(ek.YardSale, {"tax": np.float32([0.5]), "stake": np.array([1])}) == expected
    assert ginis(ek.YardSale(stake=1), {"tax": 0.5}) == expected
    assert ginis(ek.YardSale(stake=0.2), [{"stake": 1, "shock": -0.0}], tax=0.5) == expected
    assert ginis(ek.YardSale, pd.DataFrame({"stake": [1], "tax": [0.5]}), agents=20.0) == expected
    assert ginis(ek.YardSale, stake=1, tax=0.5, clock="pairs", tax_scheme="I") == expected
    axes = {"agents": [20], "steps": [5], "clock": ["pairs"]}
    assert ek.sweep(ek.YardSale(stake=1, tax=0.5), axes)["gini"].tolist() == expected


def test_rounding_noise_in_a_grid_keeps_the_stream():
    first, second = ginis(ek.YardSale, {"stake": [0.3, 3 * 0.1]})
    assert first == pytest.approx(second, abs=1e-12)


def test_a_new_defaulted_parameter_changes_no_run():
    @dataclasses.dataclass(frozen=True)
    class Later(ek.YardSale):
        novelty: float = 2.0

    assert ginis(Later, {"stake": [0.3]}) == ginis(ek.YardSale, {"stake": [0.3]})


def test_what_is_observed_changes_no_run():
    measures = {"rows": lambda run: len(run.history), "gini_again": lambda r: ek.gini(r.wealth[0])}
    table = ek.sweep(ek.YardSale, measures=measures, liquidity=True, snapshots=True, **SMALL)
    assert table["gini"].tolist() == ginis(ek.YardSale) == ginis(ek.YardSale, record=2)
    assert table["gini_again"].tolist() == pytest.approx(table["gini"].tolist())
    assert table["rows"].tolist() == [6]


@given(st.lists(st.floats(0, 1), min_size=1, max_size=4, unique=True), st.integers(0, 2**100))
def test_a_larger_grid_contains_the_smaller(stakes, seed):
    large = ek.sweep(ek.YardSale, {"stake": stakes}, replicates=2, seed=seed, threads=2, **SMALL)
    small = ek.sweep(ek.YardSale, {"stake": stakes[-1:]}, seed=seed, threads=1, **SMALL)
    assert large.iloc[-2].tolist() == small.iloc[0].tolist()


def test_a_point_listed_twice_is_run_once():
    assert ginis(ek.YardSale, {"tax": [0, 0.1, 0.0]}) == ginis(ek.YardSale, {"tax": [0, 0.1]})


def test_a_keyword_fills_in_for_listed_points():
    table = ek.sweep(ek.YardSale, [{"agents": 8}, {"stake": 0.5}], **SMALL)
    assert table[["agents", "stake"]].values.tolist() == [[8, 0.1], [20, 0.5]]


def test_initial_wealth_and_a_switch():
    options = {"initial": [1, 3], "switch": {0: ek.YardSale(stake=0)}}
    assert ginis(ek.YardSale, agents=2, **options) == [0.25]


def test_history_ends_with_the_row_of_the_run():
    options = {"replicates": 2, "measures": {"top": lambda run: run.wealth.max()}, **SMALL}
    long = ek.sweep(ek.YardSale, {"stake": [0.1, 0.2]}, history=True, **options)
    assert long["step"].tolist() == [0, 1, 2, 3, 4, 5] * 4
    short = ek.sweep(ek.YardSale, {"stake": [0.1, 0.2]}, **options)
    assert long.query("step == 5").reset_index(drop=True).equals(short)


def test_functions_and_mixed_values_get_distinct_labels():
    schedules = [ek.PowerTax(2), lambda w: w, lambda w: w * w]
    labels = ek.sweep(fp.stationary, {"tax": schedules}, chi=1)["tax"]
    assert labels[0] == "PowerTax(exponent=2.0)"
    assert labels.nunique() == 3
    table = ek.sweep(ek.MinimumRule, {"risk_aversion": ["uniform", 0.5]}, **SMALL)
    assert table["risk_aversion"].tolist() == ["uniform", 0.5]


def test_fokker_planck():
    table = ek.sweep(fp.stationary, {"chi": [0.5, 2]}, measures={"half": lambda s: s.lorenz(0.5)})
    assert table["gini"].tolist() == [fp.stationary(0.5).gini, fp.stationary(2).gini]
    assert table["half"].tolist() == table["bottom_50_share"].tolist()


def test_migration():
    options = {"states": migration.published_states(3), "years": 2}
    grid = {"moves": ["weekly", "yearly"]}
    table = ek.sweep(migration.Migration, grid, **options)
    states = ek.sweep(migration.Migration, grid, history=True, **options).query("year == 2")
    totals = states.groupby("moves")[["population", "arrivals"]].sum()
    assert totals.values.tolist() == table[["population", "migrants"]].values.tolist()


def test_a_parameter_may_have_the_name_of_a_result_or_an_option():
    @ek.rule
    def odd(a, b, richest_share=0.5, record=0.0):
        return a - richest_share * a, b + richest_share * a

    table = ek.sweep(odd, {"richest_share": [0.0], "record": [1]}, **SMALL)
    assert table[["richest_share", "record", "richest_share_result"]].values.tolist() == [
        [0, 1, 0.05]
    ]


@pytest.mark.parametrize("history", [False, True])
def test_a_failing_run_is_reported_and_the_others_are_kept(history):
    @ek.rule
    def leaky(a, b, leak=0.0):
        return a - leak, b

    with pytest.warns(ek.EconokinWarning, match=r"1 of 2 runs(.|\n)*leak=0.5.*pair's total"):
        table = ek.sweep(leaky, {"leak": [0.5, 0]}, history=history, **SMALL)
    assert "pair's total" in table["failure"][0]
    assert table["failure"][1:].isna().all()
    assert table["gini"].notna().tolist() == [False] + [True] * (6 if history else 1)


def test_a_long_sweep_warns_of_a_failure_before_its_end(monkeypatch):
    monkeypatch.setattr("econokin.sweeps.runner._SECONDS_OF_PATIENCE", -1)
    measures = {"warnings": lambda state: len(caught)}
    with pytest.warns(ek.EconokinWarning) as caught:
        table = ek.sweep(fp.stationary, {"chi": [0, 1, 2]}, measures=measures, threads=1)
    assert "goes on, but a run failed: with chi=0" in str(caught[0].message)
    assert table["warnings"][1:].tolist() == [1, 1]


def test_when_every_run_fails_the_first_reason_is_raised():
    with pytest.raises(ek.EconokinError, match=r"in the measure 'all'.*one number"):
        ginis(ek.YardSale, measures={"all": lambda run: run.wealth})


def test_without_a_store_a_measure_may_hold_anything():
    lock = threading.Lock()
    table = ek.sweep(ek.YardSale, measures={"held": lambda run: lock.locked()}, **SMALL)
    assert table["held"].tolist() == [False]


@pytest.mark.parametrize(
    ("grid", "options", "cause"),
    [
        ({"stak": [0.1]}, {}, "did you mean 'stake'"),
        (None, {"replicate": 3}, "unknown parameter 'replicate'"),
        ({"stake": [0.1, 1.5]}, {}, "stake must be .* not 1.5"),
        ({"stake": []}, {}, "no values for stake"),
        ({"stake": {0.1, 0.2}}, {}, "a set has no order"),
        ([], {}, "no points"),
        ([0.1], {}, "list of dicts"),
        ({"agents": [10]}, {}, "both in the grid and as a keyword"),
        ({"record": [1, 2]}, {}, "as a keyword"),
        ({"clock": ["pairs", "sundial"]}, {}, "clock must be one of"),
        ({"stake": range(10**12)}, {}, "more than 100,000,000"),
        (None, {"replicates": 10**9}, "at most 100,000,000 runs"),
        (None, {"seed": -1}, "seed must be"),
        (None, {"measures": {"gini": len}}, "cannot be named 'gini'"),
        (None, {"measures": [len]}, "must map names to functions"),
        (None, {"executor": 2}, "executor must be"),
        (None, {"executor": 2, "threads": 2}, "not both"),
        (None, {"store": 3}, "store must be"),
    ],
)
def test_bad_requests_are_refused_before_any_run(grid, options, cause, monkeypatch):
    monkeypatch.setattr("econokin.sweeps.jobs.Method.run", lambda *_: pytest.fail("it ran"))
    with pytest.raises(ek.InputError, match=cause):
        ek.sweep(ek.YardSale, grid, **SMALL, **options)


def test_bad_models_are_refused():
    with pytest.raises(ek.InputError, match="needs agents and steps"):
        ek.sweep(ek.YardSale)
    with pytest.raises(ek.InputError, match=r"put @ek\.rule"):
        ek.sweep(lambda a, b: (a, b), **SMALL)
    with pytest.raises(ek.InputError, match="cannot be compiled"):
        ek.sweep(ek.rule(lambda a, b: (a, open(b))), **SMALL)  # noqa: PTH123, SIM115
    with pytest.raises(ek.InputError, match="replicates must be 1"):
        ek.sweep(fp.stationary, chi=1, replicates=2)
