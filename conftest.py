"""Set-up shared by the tests, the docstring examples and nbval."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import econokin as ek

os.environ["ECONOKIN_PROGRESS"] = "0"
if os.environ.get("ECONOKIN_DATA"):  # Chapters run in their own folder.
    os.environ["ECONOKIN_DATA"] = str(Path(os.environ["ECONOKIN_DATA"]).resolve())


@pytest.fixture(autouse=True)
def _doctest_setting(request, doctest_namespace):
    if isinstance(request.node, pytest.DoctestItem):
        doctest_namespace.update(ek=ek, np=np, pd=pd)
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))


def pytest_collection_modifyitems(items):
    """Without the agency files, nbval skips the chapters that need them."""
    if os.environ.get("ECONOKIN_DATA"):
        return
    for path in {item.path for item in items if item.path.suffix == ".ipynb"}:
        if "page.agency_folder(" in path.read_text(encoding="utf-8"):
            for item in items:
                if item.path == path:
                    item.add_marker(pytest.mark.skip(reason="set ECONOKIN_DATA to run it"))
