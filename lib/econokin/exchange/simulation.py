"""`simulate`: check the request, run the replicates on threads, gather the results."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from econokin import _checks, _streams
from econokin._threads import Report, run_tasks, thread_count
from econokin.errors import InputError
from econokin.exchange.clocks import CLOCKS
from econokin.exchange.economy import Economy
from econokin.exchange.model import Exchange
from econokin.exchange.recording import MEASURES, Record, measure, recorded_steps
from econokin.measures.sample import Floats

# Agents are picked with 32 random bits, so their chances differ by up to agents / 2**32.
MOST_AGENTS = 100_000_000
MOST_STEPS = 10**15
_TRADES_BETWEEN_REPORTS = 10_000_000
_SNAPSHOT_VALUES = 65_536  # Few enough to be still in the cache when they are sorted.

Clock = Literal["pairs", "half", "matching", "everyone"]


@dataclass(frozen=True, eq=False)
class Run:
    """What :func:`~econokin.simulate` returns.

    Attributes
    ----------
    model
        The model that the run started with.
    seed
        Pass it to :func:`~econokin.simulate` to get this run again.
    wealth
        Final wealth, of shape (replicates, agents).
    history
        A row for each replicate and recorded step: ``replicate``, ``step``, ``gini``,
        ``richest_share``, ``top_10_share``, ``bottom_50_share`` and what the model adds.
    traits
        Each agent's final traits by name, such as risk aversion, shaped like `wealth`.
    snapshots
        If asked for, wealth at the recorded steps, of shape (replicates, steps, agents).

    Examples
    --------
    >>> run = ek.simulate(ek.YardSale(), agents=10, steps=4, replicates=3, seed=1, record=2)
    >>> run.wealth.shape, run.history.step.unique().tolist()
    ((3, 10), [0, 2, 4])
    """

    model: Exchange
    seed: int | np.random.SeedSequence
    wealth: Floats = field(repr=False)
    history: pd.DataFrame = field(repr=False)
    traits: dict[str, Floats] = field(repr=False)
    snapshots: Floats | None = field(repr=False)


def simulate(
    model: Exchange,
    *,
    agents: int | None = None,
    steps: int,
    replicates: int = 1,
    seed: int | np.random.SeedSequence | None = None,
    initial: ArrayLike | None = None,
    record: Record = None,
    clock: Clock = "pairs",
    snapshots: bool = False,
    liquidity: bool = False,
    switch: Mapping[int, Exchange] | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Run:
    """Run an exchange model.

    Parameters
    ----------
    model
        A rule with its parameters, such as ``YardSale(stake=0.3)``.
    agents
        From 2 to 100 million. May be left out when `initial` lists them.
    steps, replicates
        How long to run, and how many independent times.
    seed
        The same seed gives the same run, whatever the threads, recording or processor.
        Without one a fresh seed is drawn and kept in ``run.seed``.
    initial
        One wealth for all, one for each agent, or a row for each replicate. By default a model
        starts as its study does.
    record
        An interval between recorded steps, a list of steps, or "final". By default about 50
        evenly spaced steps. The final step is always recorded.
    clock
        A step is N trades between random "pairs"; "half" as many; a random "matching" in which
        each agent trades once; or random pairs until "everyone" has traded.
    snapshots
        Keep every agent's wealth at the recorded steps.
    liquidity
        Add to the history the share of all wealth that changed hands in the step's trades.
    switch
        ``{step: model}``: after that step, carry on with another model of the same class.
    threads
        How many replicates run at once. By default one for each core.
    progress
        Force the progress bar on or off. By default it appears after two seconds.

    Examples
    --------
    >>> run = ek.simulate(ek.YardSale(stake=0.3), agents=500, steps=30, replicates=100, seed=1)
    >>> round(float(run.history.query("step == 30").gini.mean()), 1)
    0.7
    """
    _check_model(model)
    steps = _checks.whole("steps", steps, low=0, high=MOST_STEPS)
    replicates = _checks.whole("replicates", replicates, low=1)
    agents, start = _population(agents, initial, replicates)
    _checks.choice("clock", clock, CLOCKS)
    switches = _switches(model, switch, steps)
    recorded = recorded_steps(record, steps)
    seed = int(np.random.SeedSequence().entropy) if seed is None else seed  # type: ignore[arg-type]
    root = _streams.root(seed)

    traits, rows = len(model._trait_names), len(recorded)
    kept = agents * (1 + traits + (rows if snapshots else 0)) + 3 * rows * (7 + traits) + 40
    working = agents * (4 + traits) * min(thread_count(threads), replicates)
    _checks.fits_in_memory(
        8 * (replicates * kept + working),
        f"{replicates:,} replicates of {agents:,} agents, recorded {rows:,} times,",
    )
    results = _Results(
        wealth=np.empty((replicates, agents)),
        traits=np.empty((traits, replicates, agents)),
        measures=np.empty((replicates, rows, len(MEASURES))),
        extras=np.empty((replicates, rows, 1 + traits)),
        snapshots=np.empty((replicates, rows, agents)) if snapshots else None,
    )

    def one(replicate: int, report: Report) -> None:
        wealth = None if start is None else start[replicate]
        stream = _streams.child(root, replicate)
        economy = Economy(model, agents, stream, wealth, clock, bool(liquidity))
        _run(economy, recorded, switches, results, replicate, report)

    tasks = [partial(one, replicate) for replicate in range(replicates)]
    run_tasks(tasks, threads=threads, total=steps * replicates, unit="step", progress=progress)
    history = _history(model, recorded, results, liquidity)
    named_traits = dict(zip(model._trait_names, results.traits, strict=True))
    return Run(model, seed, results.wealth, history, named_traits, results.snapshots)


@dataclass(frozen=True)
class _Results:
    wealth: Floats
    traits: Floats
    measures: Floats
    extras: Floats
    snapshots: Floats | None


def _run(
    economy: Economy,
    recorded: NDArray[np.int64],
    switches: dict[int, Exchange],
    results: _Results,
    replicate: int,
    report: Report,
) -> None:
    agents, row = len(economy.wealth), 0
    most_steps = max(1, _TRADES_BETWEEN_REPORTS // max(agents, 500))
    most_rows = max(1, _SNAPSHOT_VALUES // agents)
    while row < len(recorded):
        if economy.step in switches:
            economy.follow(switches[economy.step])
        if recorded[row] == 0:
            wealth = economy.wealth[None].copy()
            extras = np.array([[np.nan, *economy.traits.mean(axis=0)]])
        else:
            batch, start = recorded[row : row + most_rows], economy.step
            stop = min(int(batch[-1]), start + most_steps, *(s for s in switches if s > start))
            wealth, extras = economy.advance(stop, batch[batch <= stop])
            report(stop - start)
        rows = slice(row, row + len(wealth))
        if results.snapshots is not None:
            results.snapshots[replicate, rows] = wealth
        measure(wealth, results.measures[replicate, rows])
        extras[:, 0] /= economy.mean * agents
        results.extras[replicate, rows] = extras
        row = rows.stop
    results.wealth[replicate] = economy.wealth
    results.traits[:, replicate] = economy.traits.T


def _history(
    model: Exchange, recorded: NDArray[np.int64], results: _Results, liquidity: bool
) -> pd.DataFrame:
    replicates = len(results.wealth)
    columns: dict[str, Any] = {
        "replicate": np.repeat(np.arange(replicates), len(recorded)),
        "step": np.tile(recorded, replicates),
    }
    for index, name in enumerate(MEASURES):
        columns[name] = results.measures[..., index].ravel()
    for name in model._recorded_traits:
        columns[f"mean_{name}"] = results.extras[..., 1 + model._trait_names.index(name)].ravel()
    if liquidity:
        columns["liquidity"] = results.extras[..., 0].ravel()
    return pd.DataFrame(columns)


def _check_model(model: Any) -> None:
    if isinstance(model, type) and issubclass(model, Exchange):
        raise InputError(f"call the model to set its parameters: {model.__name__}(...)")
    if not isinstance(model, Exchange) or type(model) is Exchange:
        hint = "; put @ek.rule above your function, and call it" if callable(model) else ""
        raise InputError(f"the model must be a rule such as YardSale(), not {model!r}{hint}")


def _population(agents: Any, initial: Any, replicates: int) -> tuple[int, Floats | None]:
    """The number of agents, and their wealth as a row for each replicate if it was given."""
    try:
        wealth = None if initial is None else np.asarray(initial, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"initial wealth must be numbers ({error})") from error
    if agents is None:
        if wealth is None or wealth.ndim == 0:
            raise InputError("say how many agents there are, or list their initial wealth")
        agents = wealth.shape[-1]
    agents = _checks.whole("agents", agents, low=2, high=MOST_AGENTS)
    if wealth is None:
        return agents, None
    if wealth.shape not in {(), (agents,), (1, agents), (replicates, agents)}:
        raise InputError(
            f"initial wealth has shape {wealth.shape}; it must be one number, "
            f"{agents} numbers, or {replicates} rows of {agents}"
        )
    if not np.isfinite(wealth).all():
        raise InputError("initial wealth has a missing (NaN) or infinite value")
    for mean in np.atleast_2d(wealth).mean(axis=1):
        if mean <= 0 or abs(math.log10(mean)) > 100:
            raise InputError(f"mean initial wealth must lie from 1e-100 to 1e100, not {mean:g}")
    return agents, np.broadcast_to(wealth, (replicates, agents))


def _switches(model: Exchange, switch: Any, steps: int) -> dict[int, Exchange]:
    if switch is None:
        return {}
    if not isinstance(switch, Mapping):
        raise InputError(f"switch must map steps to models, as in {{100: model}}, not {switch!r}")
    for other in switch.values():
        _check_model(other)
        if type(other) is not type(model):
            raise InputError(
                f"a run of {type(model).__name__} can switch only to another "
                f"{type(model).__name__}, not to {type(other).__name__}"
            )
        for name in model._fixed_at_start:
            if getattr(other, name) != getattr(model, name):
                raise InputError(f"{name} is dealt to the agents at the start and cannot switch")
    return {
        _checks.whole("a step in switch", step, low=0, high=steps): other
        for step, other in switch.items()
    }
