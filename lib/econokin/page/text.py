"""Tables, and the numbers that a chapter's prose quotes."""

import numbers
from collections.abc import Mapping
from typing import Any

import pandas as pd

from econokin import _checks, _markdown
from econokin.errors import InputError
from econokin.page import output


def table(frame: pd.DataFrame, formats: str | Mapping[Any, str] = ".3f") -> None:
    """Show a table. `formats` is one format for all floats, or a format for each column named.

    The index is shown if it has a name or holds text.

    >>> from econokin import page
    >>> page.table(pd.DataFrame({"share": [0.25]}), {"share": ".0%"})
    """
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        plain = [name or "" for name in frame.index.names]
        frame = frame.reset_index(names=plain, allow_duplicates=True)
    named = {} if isinstance(formats, str) else formats
    _checks.known("column", map(str, named), [str(name) for name in frame.columns])
    usual = formats if isinstance(formats, str) else ".3f"

    def cell(value: Any, column: Any) -> str:
        if pd.isna(value):
            return "–"
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            return _markdown.escape(value)
        whole = isinstance(value, numbers.Integral)
        return format(value, named.get(column, "d" if whole else usual))

    rows = [list(map(cell, row, frame.columns)) for row in frame.itertuples(index=False)]
    right = [dtype.kind in "iuf" for dtype in frame.dtypes]
    header = [_markdown.escape(name) for name in frame.columns]
    output.markdown(_markdown.table(header, rows, right), "table")


def quote(**values: str | int) -> None:
    """Give numbers to the chapter's prose. Format floats first, to the digits that you mean.

    Write ``{{name}}`` in a Markdown cell. Each build puts the latest value in its place.

    >>> from econokin import page
    >>> page.quote(gini=f"{ek.gini([1, 2, 3]):.3f}")
    """
    for name, value in values.items():
        if not isinstance(value, str | numbers.Integral):
            raise InputError(f'format {name} before quoting it, as in f"{{value:.3f}}"')
    texts = {name: str(value) for name, value in values.items()}
    output.show({output.QUOTES: texts, "text/plain": ""}, "quotes")
