import os
import secrets
import subprocess
import sys
import textwrap

import pytest
import sqlalchemy as sa


def _service(variable, what):
    address = os.environ.get(variable)
    if not address:
        pytest.skip(f"needs {what}: set {variable}, or run the tests through .ci/services")
    return address


@pytest.fixture
def postgres():
    """The URL of a new, empty database."""
    url = sa.make_url(_service("ECONOKIN_TEST_POSTGRES", "a PostgreSQL server"))
    name = f"econokin_test_{secrets.token_hex(6)}"
    engine = sa.create_engine(
        url.set(drivername="postgresql+psycopg"), isolation_level="AUTOCOMMIT"
    )
    with engine.connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
        yield url.set(database=name).render_as_string(hide_password=False)
        connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")
    engine.dispose()


@pytest.fixture
def scheduler():
    return _service("ECONOKIN_TEST_SCHEDULER", "a Dask scheduler with two workers")


@pytest.fixture
def file(tmp_path):
    return str(tmp_path / "runs.sqlite")


@pytest.fixture(params=["file", "postgres"])
def store(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def sql():
    """Run a statement on a store as a user's own SQL client would."""

    def run(store, statement):
        url = store.replace("://", "+psycopg://") if "://" in store else f"sqlite:///{store}"
        with sa.create_engine(url, poolclass=sa.NullPool).begin() as connection:
            result = connection.exec_driver_sql(statement)
            return [tuple(row) for row in result] if result.returns_rows else None

    return run


@pytest.fixture
def script(tmp_path):
    """Run Python source as a user's script."""

    def run(source, *arguments):
        path = tmp_path / "script.py"
        path.write_text(textwrap.dedent(source))
        command = [sys.executable, path, *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=600)

    return run
