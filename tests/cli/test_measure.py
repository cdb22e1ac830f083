"""`econokin measure`."""

import json

import pytest


@pytest.fixture
def survey(tmp_path):
    path = tmp_path / "survey.csv"
    path.write_text("id,pay,w\n1,1,3\n2,2,2\n3,3,1\n4,NA,1\n")
    return path


def test_json_is_alone_on_standard_output(cli, survey):
    status, out, err = cli("measure", survey, "--column", "pay", "--weights", "w", "--json")
    result = json.loads(out)
    assert status == 0
    # The sample 1, 1, 1, 2, 2, 3.
    expected = {"gini": 7 / 30, "bottom_50": 0.3, "top_10": 0.18, "mean": 10 / 6, "median": 1.5}
    assert {key: result[key] for key in expected} == pytest.approx(expected)
    assert result["dropped"] == {"no number in column 'pay'": 1}
    assert err == "warning: survey.csv: dropped row 5: no number in column 'pay'\n"


def test_groups_show_only_the_shares_that_the_table_fixes(cli, tmp_path):
    path = tmp_path / "halves.csv"
    path.write_text("group,share\nBottom 50%,25\nTop 50%,75\n")
    assert cli("measure", path)[1].splitlines() == [
        "halves.csv: 2 group shares in column 'share', population from 'group'",
        "Gini        0.2500  (a lower bound: the spread within groups is unknown)",
        "Bottom 50%  25.00%",
    ]
    assert json.loads(cli("measure", path, "--json")[1])["top_10"] is None


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ([], "choose one with --column"),
        (["--column", "wage"], "no column 'wage'"),
        (["--column", "pay", "--weights", "pay"], "named by two options"),
        (["--weights", "w", "--form", "shares"], "--weights is for microdata"),
        (["--sheet", "2"], "has no sheets"),
    ],
)
def test_a_mistake_gets_one_line(cli, survey, options, cause):
    status, out, err = cli("measure", survey, *options)
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert cause in err


def test_no_file(cli, tmp_path):
    assert "there is no file" in cli("measure", tmp_path / "absent.csv")[2]
    assert "is a folder" in cli("measure", tmp_path)[2]
