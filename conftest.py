"""Set-up shared by the tests, the docstring examples and nbval."""

import os

import numpy as np
import pandas as pd
import pytest

import econokin as ek

os.environ["ECONOKIN_PROGRESS"] = "0"


@pytest.fixture(autouse=True)
def _doctest_setting(request, doctest_namespace):
    if isinstance(request.node, pytest.DoctestItem):
        doctest_namespace.update(ek=ek, np=np, pd=pd)
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
