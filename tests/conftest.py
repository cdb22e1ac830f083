import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from econokin.cli import main

# No deadline: the first example of a test may have to compile a kernel.
settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=40,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def agency_data():
    folder = os.environ.get("ECONOKIN_DATA")
    if not folder:
        pytest.skip("set ECONOKIN_DATA to the folder of agency files")
    return Path(folder).resolve()


@pytest.fixture
def cli(capsys):
    """Run `econokin ARGUMENTS` in this process, and return (status, stdout, stderr)."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run
