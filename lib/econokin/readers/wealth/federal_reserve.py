"""The Federal Reserve's Survey of Consumer Finances (SCF) and Distributional Financial Accounts."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from econokin.errors import InputError
from econokin.readers.folder import find_tables
from econokin.readers.table import PathLike, Table, plain
from econokin.readers.wealth.records import Records, only, tables_with

_SCF_HEADER = ("Y1", "WGT", "NETWORTH")
_SHARES_HEADER = ("Date", "Category", "Net worth")
_GROUPS = {
    "bottom50": "bottom_50",
    "next40": "next_40",
    "next9": "next_9",
    "top1": "top_1",
    "remainingtop1": "next_0_9",
    "toppt1": "top_0_1",
}


def read_scf(path: PathLike, *, extra: Sequence[str] = ()) -> pd.DataFrame:
    """Net worth and income of US families, from the summary extract of the SCF.

    Each family has five rows, its *implicates*, which differ in how unanswered questions were
    filled in. The weights already allow for that, so all rows together describe the country.

    Parameters
    ----------
    path
        The extract in CSV form, zipped or not, or a folder to search.
    extra
        More columns of the extract, such as "AGE". They are returned in lower case.

    Returns
    -------
    pandas.DataFrame
        ``family``, ``implicate`` (1 to 5), ``weight``, ``net_worth`` and ``income``.

    Examples
    --------
    >>> from pathlib import Path
    >>> from econokin.readers import read_scf
    >>> _ = Path("scf.csv").write_text("Y1,WGT,INCOME,NETWORTH\\n11,3,10,0\\n21,1,90,500\\n")
    >>> survey = read_scf("scf.csv")
    >>> ek.gini(survey["net_worth"], survey["weight"])
    0.75
    """
    what = "summary extract of the Survey of Consumer Finances"
    file = Records(only(tables_with(path, _SCF_HEADER, what), what), _SCF_HEADER, "Y1")
    family, implicate = np.divmod(file.integers("Y1"), 10)
    file.refuse((implicate < 1) | (implicate > 5), "Y1", "does not end in an implicate, 1 to 5")
    weight, net_worth = file.numbers("WGT"), file.numbers("NETWORTH")
    file.refuse(~(weight >= 0), "WGT", "is not a weight")
    file.refuse(np.isnan(net_worth), "NETWORTH", "is missing")
    more = ["INCOME", *([extra] if isinstance(extra, str) else extra)]
    frame = pd.DataFrame(
        {"family": family, "implicate": implicate, "weight": weight, "net_worth": net_worth}
        | {name.lower(): file.numbers(name) for name in more}
    )
    file.refuse(frame.duplicated(["family", "implicate"]).to_numpy(), "Y1", "comes twice")
    return frame.sort_values(["family", "implicate"], ignore_index=True)


def read_fed_shares(path: PathLike) -> pd.DataFrame:
    """Shares of US net worth by wealth group, from the Distributional Financial Accounts.

    Parameters
    ----------
    path
        A file of shares or of levels by net worth, or a folder to search. Of several files the
        one that reaches the latest quarter is read, levels first as they have more digits.

    Returns
    -------
    pandas.DataFrame
        A row for each quarter (a ``PeriodIndex``), with fractions that add up to 1:
        ``bottom_50``, ``next_40``, ``next_9`` and ``top_1``. ``top_0_1`` is part of ``top_1``,
        and NaN in older files.

    Examples
    --------
    >>> from pathlib import Path
    >>> from econokin.readers import read_fed_shares
    >>> _ = Path("shares.csv").write_text(
    ...     "Date,Category,Net worth\\n2020:Q1,Top1,30\\n2020:Q1,Next9,40\\n"
    ...     "2020:Q1,Next40,28\\n2020:Q1,Bottom50,2\\n")
    >>> float(read_fed_shares("shares.csv").loc["2020Q1", "top_1"])
    0.3
    """
    what = "file of the Distributional Financial Accounts by net worth"
    amounts = [_amounts(table) for table in find_tables(path, _has_wealth_groups, what=what)]
    best = max(amounts, key=lambda frame: (frame.index[-1], frame["top_1"].iloc[-1] > 100))
    return best.div(best.drop(columns="top_0_1").sum(axis=1), axis=0)


def _group(category: str) -> str | None:
    return _GROUPS.get(plain(category).replace(" ", ""))


def _has_wealth_groups(head: Table) -> bool:
    """The files by age, income or education have the same header."""
    found = head.find_header(*_SHARES_HEADER)
    return found is not None and any(_group(row[found[1]["category"]]) for row in head.rows)


def _amounts(table: Table) -> pd.DataFrame:
    file = Records(table, _SHARES_HEADER, "Category")
    dates = [re.fullmatch(r"(?i)(\d{4})[ :-]?Q([1-4])", text) for text in file.text("Date")]
    file.refuse(np.array([not date for date in dates]), "Date", "is not a quarter like 1989:Q3")
    rows = pd.DataFrame(
        {
            "quarter": pd.PeriodIndex([f"{d[1]}Q{d[2]}" for d in dates if d], freq="Q"),
            "group": map(_group, file.text("Category")),
            # Levels are whole millions, and shares have one decimal, so 1,234 is not in doubt.
            "amount": file.numbers("Net worth", whole=True),
        }
    )
    file.refuse(rows["group"].isna().to_numpy(), "Category", "is not a wealth group")
    file.refuse(rows.duplicated(["quarter", "group"]).to_numpy(), "Category", "comes twice")
    wide = rows.pivot(index="quarter", columns="group", values="amount")
    wide = wide.reindex(columns=list(_GROUPS.values())).rename_axis(columns=None)
    wide["top_1"] = wide["top_1"].fillna(wide.pop("next_0_9") + wide["top_0_1"])
    if (gaps := wide.drop(columns="top_0_1").isna().any(axis=1)).any():
        raise InputError(f"{table.source} lacks a group's net worth for {gaps.idxmax()}")
    return wide
