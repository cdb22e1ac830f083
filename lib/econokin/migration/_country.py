"""The arrays of a running simulation.

Agents are stored state by state: the residents of state ``s`` fill the positions
``start[s]:start[s + 1]`` of every array with an entry for each agent. Each state draws from its
own random stream and writes to its own positions, so states can be handed to any thread.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from econokin import _streams
from econokin._compile import inline
from econokin.migration.model import LOSS_RULES, Migration

WEEKS = 52
STAY, ABSOLUTE, CLIP, LEAVE = (LOSS_RULES.index(r) for r in ("stay", "absolute", "clip", "leave"))

# Sums since the last record, with a row for each state.
ACCOUNTS = ("produced", "tax_collected", "tax_returned", "cost_paid", "migrant_wealth")
PRODUCED, TAX_COLLECTED, TAX_RETURNED, COST_PAID, MIGRANT_WEALTH = range(len(ACCOUNTS))

# Random words are made this many at a time, which keeps them in the fastest cache.
BLOCK = 512


class Rules(NamedTuple):
    """A :class:`Migration` in the form that compiled code takes."""

    reluctance: float
    crowding: float
    trade_exponent: float
    split_exponent: float
    transactions: float
    cost_base: float
    cost_width: float
    window: float
    national: bool
    period: int  # weeks between two rounds of moves
    losses: int


class States(NamedTuple):
    """Arrays with an entry for each state."""

    production: np.ndarray
    tax: np.ndarray
    cost: np.ndarray
    start: np.ndarray
    streams: np.ndarray  # one more than there are states: the last is the country's
    total_weight: np.ndarray
    top_weight: np.ndarray
    deals: np.ndarray  # this week's transactions
    treasury: np.ndarray
    leaving: np.ndarray
    accounts: np.ndarray
    flows: np.ndarray


class Agents(NamedTuple):
    """Arrays with an entry for each agent."""

    wealth: np.ndarray
    identity: np.ndarray
    weight: np.ndarray
    gain: np.ndarray
    mover: np.ndarray  # a state's first entries list the positions of those who leave it
    goal: np.ndarray  # and where they go
    past: np.ndarray  # wealth at each round of the last year, by identity: it never has to move


def rules_of(model: Migration) -> Rules:
    return Rules(
        reluctance=model.reluctance,
        crowding=model.crowding,
        trade_exponent=model.trade_exponent,
        split_exponent=model.split_exponent,
        transactions=model.transactions,
        cost_base=model.cost_base,
        cost_width=model.cost_width,
        window=model.window,
        national=model.market == "national",
        period=1 if model.moves == "weekly" else WEEKS,
        losses=LOSS_RULES.index(model.losses),
    )


def populate(
    table: pd.DataFrame, model: Migration, seed: np.random.SeedSequence
) -> tuple[States, Agents]:
    """Set up week 0."""
    count = len(table)
    population = table["population"].to_numpy()
    size = int(population.sum())
    states = States(
        production=np.array(table["production"], dtype=float),
        tax=np.array(table["tax"], dtype=float),
        cost=np.array(table["cost"], dtype=float),
        start=np.concatenate([[0], np.cumsum(population)]),
        streams=np.array(
            [_streams.new_state(_streams.child(seed, 1, s)) for s in range(count + 1)]
        ),
        total_weight=np.zeros(count),
        top_weight=np.zeros(count),
        deals=np.zeros(count, np.int64),
        treasury=np.zeros(count),
        leaving=np.zeros(count, np.int64),
        accounts=np.zeros((count, len(ACCOUNTS))),
        flows=np.zeros((count, count), np.int64),
    )
    noise = _streams.generator(_streams.child(seed, 0)).standard_normal(size)
    wealth = np.repeat(table["wealth"].to_numpy(), population) + model.initial_spread * noise
    past = np.zeros((WEEKS // rules_of(model).period, size))
    past[0] = wealth
    agents = Agents(
        wealth=wealth,
        identity=np.arange(size, dtype=np.uint32),
        weight=np.zeros(size),
        gain=np.zeros(size),
        mover=np.zeros(size, np.uint32),
        goal=np.zeros(size, np.uint32),
        past=past,
    )
    return states, agents


@inline
def next_words(stream: np.ndarray, block: np.ndarray, wanted: int) -> np.ndarray:
    """Return ``wanted`` random words, or as many as fit in the block."""
    wanted = min(wanted, len(block))
    _streams.draw(stream, block, wanted)
    return block[:wanted]


@inline
def chance(word: np.uint64) -> float:
    """Turn the low half of a word into a number in [0, 1), independent of what `below` takes."""
    return np.int64(word & np.uint64(0xFFFFFFFF)) * 2.0**-32
