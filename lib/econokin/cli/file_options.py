"""The FILE argument and the options that say how to read it, shared by `measure` and `fit`."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from econokin.measures.sample import NEGATIVES
from econokin.readers.lorenz.reading import FORMS, Reading, read

_OPTIONS: dict[str, dict[str, Any]] = {
    "column": {"metavar": "C", "help": "The values: a header, or a number from 1."},
    "weights": {"metavar": "C", "help": "The column of survey weights."},
    "population": {
        "metavar": "C",
        "help": "The column of group labels, group sizes or cumulative population.",
    },
    "form": {"type": click.Choice(FORMS), "help": "What the values are. Default: worked out."},
    "negatives": {
        "type": click.Choice(NEGATIVES),
        "default": "keep",
        "help": "What to do with debts in microdata. Default: keep.",
    },
    "skip_text": {"is_flag": True, "help": "Drop rows with text in place of a number."},
    "sheet": {"metavar": "S", "help": "A sheet, or a file in an archive: a name or a number."},
    "decimal": {"metavar": "[point|comma]", "help": "The decimal mark."},
    "delimiter": {"metavar": "D", "help": "One character, or 'tab'."},
    "encoding": {"metavar": "E", "help": "A text encoding, such as cp1251."},
}


def file_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """Add FILE and its options to a command, which receives them as one argument, `reading`."""

    @functools.wraps(function)
    def command(file: Path, **options: Any) -> Any:
        reading = read(file, **{name: options.pop(name) for name in _OPTIONS})
        reading.warn()
        return function(reading=reading, **options)

    decorated: Callable[..., Any] = command
    for name, settings in reversed(_OPTIONS.items()):
        decorated = click.option("--" + name.replace("_", "-"), **settings)(decorated)
    return click.argument("file", type=click.Path(path_type=Path))(decorated)


def describe(reading: Reading) -> str:
    """One line that says how the file was understood."""
    kinds = {
        "microdata": "rows of microdata",
        "points": "cumulative points",
        "shares": "group shares",
        "means": "group means",
    }
    column = reading.column if str(reading.column).isdigit() else repr(reading.column)
    line = f"{reading.source}: {reading.rows:,} {kinds[reading.form]} in column {column}"
    if reading.weights is not None:
        line += f", weighted by {reading.weights!r}"
    if reading.population is not None:
        line += f", population from {reading.population!r}"
    if reading.titles:
        line += f", under {reading.titles} title row{'s' * (reading.titles > 1)}"
    return line


def account(reading: Reading) -> dict[str, Any]:
    """The same, for JSON."""
    return {
        "form": reading.form,
        "column": reading.column,
        "weights": reading.weights,
        "population": reading.population,
        "rows": reading.rows,
        "title_rows": reading.titles,
        "dropped": {reason: len(rows) for reason, rows in reading.dropped.items()},
    }
