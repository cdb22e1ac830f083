"""Format 1 of a store, as book/manual/sweeps.md describes it.

Users' stores must open in every later release. A new table, or a new key in a JSON column, needs
no new version. Anything else does, together with code that still reads this one.
"""

import json
import math
import re
from typing import Any

import sqlalchemy as sa

from econokin.errors import InputError
from econokin.sweeps.database import APPLICATION_ID, Database

FORMAT_VERSION = 1

_TABLES = sa.MetaData()
FORMAT = sa.Table("econokin_format", _TABLES, sa.Column("version", sa.Integer, nullable=False))
ORIGINS = sa.Table(
    "econokin_origins",
    _TABLES,
    sa.Column("origin", sa.Text, primary_key=True),
    sa.Column("description", sa.Text, nullable=False),
)
INPUTS = sa.Table(
    "econokin_inputs",
    _TABLES,
    sa.Column("label", sa.Text, primary_key=True),
    sa.Column("content", sa.Text, nullable=False),
)
RUNS = sa.Table(
    "econokin_runs",
    _TABLES,
    sa.Column("method", sa.Text, primary_key=True),
    sa.Column("point", sa.Text, primary_key=True),
    sa.Column("replicate", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("origin", sa.Text, sa.ForeignKey(ORIGINS.c.origin), nullable=False),
    sa.Column("seed", sa.Text),  # Text, because a seed can exceed 64 bits.
    sa.Column("finished", sa.Text, nullable=False),
    sa.Column("parameters", sa.Text, nullable=False),
    sa.Column("results", sa.Text, nullable=False),
    sa.Column("history", sa.Text),
)


def open_store(location: Any, *, create: bool) -> Database:
    """Check the format and, if asked, set up an empty store. That is one transaction."""
    database = Database(location, create=create)
    try:
        with database.transaction(writing=create) as connection:
            _check_or_create(database, connection, create)
    except BaseException:
        database.close()
        raise
    return database


def _check_or_create(database: Database, connection: sa.Connection, create: bool) -> None:
    if create and not database.is_file:
        connection.execute(sa.select(sa.func.pg_advisory_xact_lock(APPLICATION_ID)))
    found = _TABLES.tables.keys() & sa.inspect(connection).get_table_names()
    if not found:
        if not create:
            raise InputError(f"there is no store in {database.name}")
        if database.is_file:
            connection.exec_driver_sql(f"PRAGMA application_id = {APPLICATION_ID}")
        _TABLES.create_all(connection, checkfirst=False)
        connection.execute(FORMAT.insert(), {"version": FORMAT_VERSION})
        return
    version = connection.scalar(sa.select(FORMAT)) if FORMAT.name in found else None
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            f"the store {database.name} has format {version}, and this econokin knows format "
            f"{FORMAT_VERSION}; upgrade econokin"
        )
    if version != FORMAT_VERSION or len(found) < len(_TABLES.tables):
        raise InputError(f"{database.name} is not an econokin store, and was left untouched")


_NOT_FINITE = {"NaN": "null", "Infinity": "1e999"}


def to_json(value: Any) -> str:
    """Standard JSON, which SQL can query. Floats come back to the last bit."""
    text = json.dumps(value, separators=(",", ":"))
    if "NaN" not in text and "Infinity" not in text:
        return text
    # Strings are matched only in order to be passed over.
    return re.sub(r'"(?:[^"\\]|\\.)*"|NaN|Infinity', lambda m: _NOT_FINITE.get(m[0], m[0]), text)


def read_row(text: str) -> dict[str, Any]:
    return {name: math.nan if value is None else value for name, value in json.loads(text).items()}


def read_history(text: str | None) -> dict[str, list[Any]] | None:
    if text is None:
        return None
    return {
        name: [math.nan if value is None else value for value in column]
        for name, column in json.loads(text).items()
    }
