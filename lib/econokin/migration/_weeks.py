"""The order of a week, on one thread or on several."""

from concurrent.futures import Executor

import numpy as np

from econokin._compile import inline, kernel
from econokin.migration._country import WEEKS, Agents, Rules, States
from econokin.migration._economy import produce, settle, share_out_deals, weigh
from econokin.migration._moving import decide, look_back, relocate
from econokin.migration._peers import Peers, file_residents

# Each stage needs the one before it finished in every state.
WEIGH, SHARE_OUT, WORK, DECIDE, RELOCATE = STAGES = range(5)


@inline
def _is_due(rules: Rules, stage: int, week: int) -> bool:
    return stage < DECIDE or (week >= WEEKS and week % rules.period == 0)


@kernel
def _run_stage(
    rules: Rules,
    states: States,
    agents: Agents,
    peers: Peers,
    stage: int,
    week: int,
    chosen: np.ndarray,
) -> None:
    if stage == SHARE_OUT:
        share_out_deals(rules, states)
    elif stage == RELOCATE:
        relocate(states, agents)
    elif stage == WEIGH:
        for s in chosen:
            weigh(rules, states, agents, s)
    elif stage == DECIDE:
        for s in chosen:
            decide(rules, states, agents, peers, s)
    else:
        for s in chosen:
            produce(rules, states, agents, s)
            if week % WEEKS == 0:
                settle(rules, states, agents, s)
            if week % rules.period == 0:
                look_back(rules, states, agents, s, week)
                if week >= WEEKS:
                    first, last = states.start[s], states.start[s + 1]
                    wealth, gain = agents.wealth[first:last], agents.gain[first:last]
                    file_residents(peers, s, first, wealth, gain)


@kernel
def run_weeks(
    rules: Rules, states: States, agents: Agents, peers: Peers, done: int, until: int
) -> None:
    """Advance from the end of week ``done`` to the end of week ``until``."""
    everyone = np.arange(len(states.deals))
    for week in range(done + 1, until + 1):
        for stage in range(RELOCATE + 1):
            if _is_due(rules, stage, week):
                _run_stage(rules, states, agents, peers, stage, week, everyone)


def run_week_on_threads(
    rules: Rules,
    states: States,
    agents: Agents,
    peers: Peers,
    week: int,
    pool: Executor,
    threads: int,
) -> None:
    """Advance one week, with the same result as :func:`run_weeks`."""
    # Dealt out by size, so that the threads have about as many agents each.
    by_size = np.argsort(-np.diff(states.start))
    hands = [by_size[t::threads].copy() for t in range(threads)]
    for stage in STAGES:
        if _is_due.py_func(rules, stage, week):
            shared = (rules, states, agents, peers, stage, week)
            others = [] if stage in (SHARE_OUT, RELOCATE) else hands[1:]
            running = [pool.submit(_run_stage, *shared, hand) for hand in others]
            _run_stage(*shared, hands[0])
            for future in running:
                future.result()
