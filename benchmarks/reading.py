"""A large survey from CSV to its Lorenz curve, beside pandas, which is told what the file holds."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

import econokin as ek
from benchmarks.timing import Figure, best_time


def run(quick: bool) -> list[Figure]:
    rows = 200_000 if quick else 10_000_000
    random = np.random.default_rng(1)
    survey = {
        "id": np.arange(rows),
        "income": random.lognormal(8, 1, rows).round(2),
        "weight": random.uniform(1, 500, rows).round(1),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "survey.csv")
        pyarrow.csv.write_csv(pa.table(survey), path)

        def with_pandas() -> ek.LorenzCurve:
            table = pd.read_csv(path)
            return ek.lorenz(table["income"], table["weight"])

        ours, theirs = best_time(lambda: ek.read_lorenz(path), 2), best_time(with_pandas, 2)
    return [
        Figure(f"read_lorenz, {rows:,} weighted rows", ours, "s"),
        Figure("time over pandas.read_csv and lorenz", ours / theirs, "x"),
    ]
