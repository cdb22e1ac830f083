"""The runs of a sweep, all checked before the first one starts."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from econokin import _checks
from econokin.errors import InputError
from econokin.sweeps import identity
from econokin.sweeps.collecting import Columns
from econokin.sweeps.families import Settings
from econokin.sweeps.grid import MOST_RUNS, Grid
from econokin.sweeps.jobs import Job, Method, Point


class Plan:
    """`parameters` has a row for each distinct point, and `jobs` yields their runs in order."""

    def __init__(self, method: Method, grid: Grid, replicates: int) -> None:
        self.method, self.replicates, self._grid = method, replicates, grid
        self._namer = identity.Namer()
        family, runs = method.family, grid.size * replicates
        if runs > MOST_RUNS:
            raise InputError(f"a sweep can have at most {MOST_RUNS:,} runs, not {runs:,}")
        _checks.fits_in_memory(runs * 24 * (len(grid.names) + 10), f"a table of {runs:,} runs")
        _check_measures(
            method.measures, {"replicate", "failure", *family.defaults, *family.results}
        )

        ours = not isinstance(family.model, type) or identity.is_ours(family.model)
        self.recipe = {
            "model": family.model.__name__,
            "code": None if ours else self._namer.digest(family.model),
            "measures": {name: self._namer.digest(f) for name, f in method.measures.items()},
            "results_version": identity.RESULTS_VERSION,
        }
        self.seed = method.seed if family.random else None
        self._keys = np.empty(grid.size, "S32")
        self.parameters = self._survey()
        self.size = len(self.parameters) * replicates

    def _survey(self) -> pd.DataFrame:
        """Visit every point, which checks it, and note its key and its labels."""
        family, columns = self.method.family, Columns(self._grid.size)
        named = [name for name in family.defaults if name not in family.observing]
        shown = set(self._grid.names)
        for index, settings in enumerate(self._grid):
            changed = self._namer.changed(settings, family.defaults)
            self._keys[index] = identity.digest([self.recipe, self.seed, changed])
            shown.update(changed)
            if index == 0:
                first = settings
                shown.intersection_update(named)
                # A setting that is no axis is the same everywhere, so the first point shows it.
                order = list(dict.fromkeys([*self._grid.names, *(n for n in named if n in shown)]))
            columns.put(index, {name: self._namer.label(settings[name]) for name in order})
        family.try_out(first)
        # A point listed twice would give the same runs twice, and so too small an error.
        self._distinct = np.zeros(self._grid.size, bool)
        self._distinct[np.unique(self._keys, return_index=True)[1]] = True
        return columns.frame()[self._distinct].reset_index(drop=True)

    def labels(self, settings: Settings) -> dict[str, identity.Scalar]:
        return {name: self._namer.label(value) for name, value in settings.items()}

    def jobs(self) -> Iterator[Job]:
        family, index = self.method.family, 0
        for settings, key, distinct in zip(self._grid, self._keys, self._distinct, strict=True):
            if distinct:
                driving = {k: v for k, v in settings.items() if k not in family.observing}
                point = Point(
                    settings, identity.stream_words(driving, family.defaults), key.decode()
                )
                for replicate in range(self.replicates):
                    yield Job(index, point, replicate)
                    index += 1

    def runs(self) -> pd.DataFrame:
        """The left side of the table: parameters and replicate."""
        points = np.arange(len(self.parameters))
        table = self.parameters.iloc[points.repeat(self.replicates)].reset_index(drop=True)
        return table.assign(replicate=np.tile(np.arange(self.replicates), len(points)))


def _check_measures(measures: Any, taken: set[str]) -> None:
    if not isinstance(measures, Mapping) or not all(
        isinstance(name, str) and callable(function) for name, function in measures.items()
    ):
        raise InputError(
            'measures must map names to functions of a run, as in {"poorest": lambda run: '
            "run.wealth.min()}"
        )
    for name in measures.keys() & taken:
        raise InputError(f"a measure cannot be named {name!r}: that is a parameter or a result")
