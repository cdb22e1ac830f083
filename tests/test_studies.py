import pytest

from econokin import studies


def test_the_appendix_is_complete():
    table = studies.countries()
    assert len(table) == table["iso3"].nunique() == 139
    assert table.notna().all().all()


def test_the_correction_exchanges_two_cells_of_togo_and_nothing_else():
    printed = studies.countries(corrected=False).set_index("iso3")
    changes = printed.compare(studies.countries().set_index("iso3"))
    assert changes.index.tolist() == ["TGO"]
    assert changes.loc["TGO"].tolist() == [0.93, 0.03, 0.03, 0.93]


def test_only_the_corrected_table_has_the_range_of_table_4_1():
    corrected = studies.countries()
    assert (corrected["omega"].min(), corrected["omega"].max()) == (0.55, 0.97)
    assert (corrected["gini"].min(), corrected["gini"].max()) == (0.25, 0.66)
    assert studies.countries(corrected=False)["omega"].min() == 0.03


def test_each_call_gives_a_table_of_its_own():
    table = studies.countries()
    table["gini"] = 0.0
    assert studies.countries()["gini"].min() > 0


def test_the_survey_curve_runs_from_corner_to_corner_below_the_diagonal():
    curve = studies.pnad_2017()
    assert (curve(0), curve(1)) == pytest.approx((0, 1))
    assert (curve.share[1:-1] < curve.population[1:-1]).all()
