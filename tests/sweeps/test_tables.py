import csv
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import econokin as ek
from econokin.sweeps import export, summary
from econokin.sweeps.collecting import Columns


def test_means_and_standard_errors_by_hand():
    table = pd.DataFrame(
        {
            "aversion": ["uniform", "uniform", "uniform", 0.5, np.nan],
            "replicate": [0, 1, 2, 0, 0],
            "gini": [0.1, 0.3, np.nan, 0.4, 0.5],
            "condensed": [True, False, np.nan, True, True],
            "failure": [None, None, "it broke", None, None],
        }
    )
    result = summary(table)
    assert list(result)[:4] == ["aversion", "runs", "gini_mean", "gini_error"]
    assert result.iloc[0].tolist() == pytest.approx(["uniform", 2, 0.2, 0.1, 0.5, 0.5])
    assert result["gini_mean"][1:].tolist() == [0.4, 0.5]
    assert result["gini_error"][1:].isna().all()


def test_a_history_is_summarised_step_by_step():
    table = ek.sweep(ek.YardSale, agents=10, steps=2, replicates=3, history=True)
    result = summary(table)
    assert result[["step", "runs"]].values.tolist() == [[0, 3], [1, 3], [2, 3]]
    assert result["gini_mean"][2] == pytest.approx(table["gini"][2::3].mean())


def test_a_table_without_parameters_or_rows():
    table = pd.DataFrame({"replicate": [0, 1], "gini": [0.25, 0.75]})
    assert summary(table).values.tolist() == [[2, 0.5, 0.25]]
    assert summary(table[:0]).empty
    with pytest.raises(ek.InputError, match="replicate"):
        summary(table[["gini"]])


@given(st.lists(st.floats() | st.integers() | st.booleans() | st.text("ab"), min_size=1), st.data())
def test_columns_do_not_depend_on_the_order_of_arrival(values, data):
    frames = []
    for order in (range(len(values)), data.draw(st.permutations(range(len(values))))):
        columns = Columns(len(values))
        for index in order:
            columns.put(index, {"x": values[index]})
        frames.append(columns.frame())
    pd.testing.assert_frame_equal(*frames, check_exact=True)
    for kept, value in zip(frames[0]["x"].tolist(), values, strict=True):
        assert kept == value or (math.isnan(kept) and math.isnan(value))


def test_numbers_survive_both_formats(tmp_path):
    table = ek.sweep(ek.YardSale, {"stake": [0.1, 1 / 3]}, agents=10, steps=5)
    export(table, tmp_path / "runs.csv")
    export(table, tmp_path / "runs.PARQUET")
    with (tmp_path / "runs.csv").open(newline="") as file:
        rows = list(csv.reader(file, quoting=csv.QUOTE_NONNUMERIC))
    assert rows == [list(table), *table.values.tolist()]
    assert pd.read_parquet(tmp_path / "runs.PARQUET").equals(table)


def test_text_stays_text(tmp_path):
    formulas, others = ["=1+1", "+1", "-x", "@a", " =1", "\tx"], ["007", 'São, "SP"\nBR']
    table = pd.DataFrame({"=name": formulas + others, "mixed": ["=a", -0.5] * 4})
    before = table.copy()
    export(table, tmp_path / "a.csv")
    export(table, tmp_path / "a.parquet")
    assert table.equals(before)
    assert (tmp_path / "a.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as file:
        names, mixed = zip(*csv.reader(file, quoting=csv.QUOTE_NONNUMERIC), strict=True)
    assert names == ("'=name", *(f"'{text}" for text in formulas), *others)
    assert mixed[1:3] == ("'=a", -0.5)
    exact = pd.read_parquet(tmp_path / "a.parquet").to_dict("list")
    assert exact == {"=name": formulas + others, "mixed": ["=a", "-0.5"] * 4}


def test_a_failed_export_leaves_the_older_file(tmp_path):
    path = tmp_path / "runs.csv"
    path.write_text("older")
    with pytest.raises(UnicodeError):
        export(pd.DataFrame({"name": ["a", 1, "\ud800"]}, dtype=object), path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("older", [path])
    with pytest.raises(ek.InputError, match=r"\.csv or \.parquet"):
        export(pd.DataFrame(), tmp_path / "runs.xlsx")
