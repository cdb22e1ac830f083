"""`econokin measure`: the inequality of a file."""

import json

import click
import numpy as np

from econokin.cli.file_options import account, describe, file_options
from econokin.measures import LorenzCurve
from econokin.readers.lorenz.reading import Reading

# For each share: its key, its label, and the slice of the population that holds it.
_SHARES = (
    ("bottom_50", "Bottom 50%", 0.0, 0.5),
    ("middle_40", "Middle 40%", 0.5, 0.9),
    ("top_10", "Top 10%", 0.9, 1.0),
    ("top_1", "Top 1%", 0.99, 1.0),
)


@click.command("measure")
@file_options
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def command(reading: Reading, as_json: bool) -> None:
    """Measure the inequality of a survey or a table of groups.

    FILE is CSV, TSV, xlsx, xls or a zipped CSV. It holds microdata, cumulative points, or the
    shares or means of groups.
    """
    curve = reading.curve
    shares = {key: _share(curve, low, high) for key, _, low, high in _SHARES}
    centre = _centre(curve)
    if as_json:
        click.echo(json.dumps({"gini": curve.gini, **shares, **centre, **account(reading)}))
        return
    bound = "  (a lower bound: the spread within groups is unknown)" * (curve.values is None)
    lines = {"Gini": f"{curve.gini:.4f}{bound}"}
    lines |= {label: f"{shares[key]:.2%}" for key, label, *_ in _SHARES if shares[key] is not None}
    lines |= {key.title(): _amount(value) for key, value in centre.items() if value is not None}
    click.echo(describe(reading))
    for label, text in lines.items():
        click.echo(f"{label:<12}{text}")


def _share(curve: LorenzCurve, low: float, high: float) -> float | None:
    """None if the slice cuts through a group, whose inside the table does not show."""
    if curve.values is None and not all(np.isclose(curve.population, p).any() for p in (low, high)):
        return None
    return curve(high) - curve(low)


def _centre(curve: LorenzCurve) -> dict[str, float | None]:
    if curve.values is None:
        return {"mean": None, "median": None}
    # The two agree unless one half of the population ends exactly between two values.
    below, above = np.searchsorted(curve.population[1:], [0.5 - 1e-12, 0.5 + 1e-12])
    return {
        "mean": float(np.sum(curve.values * np.diff(curve.population))),
        "median": float(curve.values[below] / 2 + curve.values[above] / 2),
    }


def _amount(value: float) -> str:
    return f"{value:,.2f}" if 1 <= abs(value) < 1e15 else f"{value:.4g}"
