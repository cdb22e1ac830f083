"""Whole runs against the brute-force twin, which has its own random numbers."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from twins import migration as twin

from econokin import migration

STATES = pd.DataFrame(
    {
        "name": [0, 1, 2],
        "population": [50, 40, 30],
        "wealth": [44.0, 40.0, 42.0],
        "production": [1.0, 0.8, 1.2],
        "tax": [0.05, 0.3, 0.15],
        "cost": [0.5, 0.4, 0.6],
    }
)
YEARS, SEEDS = 3, 30
WEEKLY = migration.Migration(window=0.1, reluctance=30, crowding=0.5)
YEARLY = migration.Migration(window=0.1, reluctance=0.5, moves="yearly", split_exponent=2)


def summary(wealth, state, flows):
    people = np.bincount(state, minlength=3)
    held = np.bincount(state, wealth, minlength=3)
    return [
        wealth.mean(),
        wealth.std(),
        flows.sum(),
        *people,
        *held,
        *flows[~np.eye(3, dtype=bool)],
    ]


def compiled(model):
    runs = migration.replicate(STATES, model, replicates=2 * SEEDS, years=YEARS)
    flows = np.zeros((2 * SEEDS, 3, 3))
    routes = runs.flows
    np.add.at(
        flows, (routes["replicate"], routes["origin"], routes["destination"]), routes["moves"]
    )
    wealth, state = (runs.agents[c].to_numpy().reshape(2 * SEEDS, -1) for c in ("wealth", "state"))
    return np.array([summary(*run) for run in zip(wealth, state, flows, strict=True)])


def standard_errors_apart(a, b):
    error = np.sqrt(a.var(axis=0, ddof=1) / len(a) + b.var(axis=0, ddof=1) / len(b))
    return np.max(abs(a.mean(axis=0) - b.mean(axis=0)) / error)


@pytest.mark.parametrize(
    "model",
    [WEEKLY, YEARLY, replace(WEEKLY, market="state", losses="absolute", trade_exponent=1.5)],
    ids=["weekly", "yearly", "other reading"],
)
def test_runs_agree_with_the_twin(model):
    plain = np.array([summary(*twin.simulate(STATES, model, YEARS, s)) for s in range(SEEDS)])
    assert standard_errors_apart(compiled(model), plain) < 4
    # The comparison is sharp enough to notice a wrong rule.
    wrong = replace(model, reluctance=3 * model.reluctance)
    assert standard_errors_apart(compiled(wrong), plain) > 4
