"""The compiled loop over steps.

It is compiled once. A rule and a tax schedule reach it as function pointers and are called for
a block of trades at a time, so they combine freely and a new rule compiles in a moment.
"""

from functools import cache
from typing import Any

import numpy as np
from numba import types
from numpy.typing import NDArray

from econokin._compile import kernel
from econokin._streams import Words, draw, new_words, uniform
from econokin.exchange import clocks, redistribution, trading
from econokin.measures.sample import Floats

BLOCK = 512
# Arithmetic on subnormal numbers is many times slower, and a condensing run would spend long
# among them. Every few steps, a positive wealth below FLOOR is raised to it. The gift is far
# below the rounding of the total, and unlike zero it leaves the agent able to recover.
FLOOR = 1e-200
FLOOR_EVERY = 16
DONE, BAD_TRADE, BAD_TAX = range(3)

_FLOATS, _TABLE = types.float64[::1], types.float64[:, ::1]
_SIGNATURE = types.int64(
    types.FunctionType(trading.SIGNATURE),
    types.Tuple((trading.PARAMETERS, types.int64, types.int64, types.boolean)),
    types.FunctionType(redistribution.SIGNATURE),
    types.Tuple((types.float64,) * 4 + (types.boolean,) * 3),
    *(_FLOATS, _TABLE, types.uint64[::1], types.uint32[::1], _FLOATS),
    *(types.int64, types.int64, types.int64[::1], _TABLE, _TABLE, _FLOATS),
)


@cache
def advance() -> Any:
    return kernel(_advance, signature=_SIGNATURE)


def _advance(
    trade_block: Any,
    trade: tuple[Any, int, int, bool],
    assess: Any,
    policy: tuple[float, float, float, float, bool, bool, bool],
    wealth: Floats,
    traits: Floats,
    state: Words,
    order: clocks.Indices,
    dues: Floats,
    start: int,
    stop: int,
    record: NDArray[np.int64],
    snapshots: Floats,
    extras: Floats,
    fault: Floats,
) -> int:
    """Run steps `start` + 1 to `stop`, keeping a row for each step listed in `record`.

    A row of `extras` is the amount traded, then the mean of each trait. When a check fails,
    `fault` gets the step and the arguments of the user's function.
    """
    parameters, draws, clock, watch_trades = trade
    mean, tax, schedule_parameter, shock, linear, fixed_revenue, each_own = policy
    agents = len(wealth)
    words, luck, more_luck = new_words(BLOCK), new_words(BLOCK), new_words(BLOCK)
    pairs = words.view(np.uint32)
    row = 0

    for step in range(start + 1, stop + 1):
        recorded = row < len(record) and record[row] == step
        traded = 0.0
        # Trades still to make or, on the "everyone" clock, agents still to trade.
        left = agents // 2 if clock in (clocks.HALF, clocks.MATCHING) else agents
        if clock == clocks.MATCHING:
            clocks.shuffle(state, words, order)
        elif clock == clocks.EVERYONE:
            order.fill(0)

        while left > 0:
            count = BLOCK if clock == clocks.EVERYONE else min(left, BLOCK)
            if clock == clocks.MATCHING:
                for k in range(2 * count):
                    pairs[k] = order[2 * (left - count) + k]
            else:
                clocks.draw_pairs(state, words, count, agents)
            if clock == clocks.EVERYONE:
                count, left = clocks.until_everyone(pairs, count, order, left)
            else:
                left -= count
            if draws > 0:
                draw(state, luck, count)
            if draws > 1:
                draw(state, more_luck, count)

            # To see what each trade moves, make the same trades one at a time.
            stride = 1 if recorded and watch_trades else count
            for k in range(0, count, stride):
                before = wealth[pairs[2 * k]]
                begin, end = np.uint64(k), np.uint64(k + stride)
                bad = trade_block(wealth, traits, pairs, luck, more_luck, begin, end, parameters)
                if bad >= 0:
                    fault[0] = step
                    fault[1], fault[2] = wealth[pairs[2 * bad]], wealth[pairs[2 * bad + 1]]
                    fault[3], fault[4] = uniform(luck[bad]), uniform(more_luck[bad])
                    return BAD_TRADE
                traded += abs(wealth[pairs[2 * k]] - before)

        if tax > 0.0 and linear:
            redistribution.tax_in_proportion(wealth, tax, mean)
        elif tax > 0.0:
            assess(wealth, dues, mean, schedule_parameter)
            base = redistribution.total(dues)
            if _any_invalid(dues) or base == np.inf:
                worst = _worst(dues)
                fault[0], fault[1], fault[2] = step, wealth[worst] / mean, dues[worst]
                return BAD_TAX
            if base > 0.0:
                rate = tax * mean * (agents / base if fixed_revenue else 1.0)
                redistribution.collect(wealth, dues, rate)
        if shock > 0.0:
            redistribution.maybe_shock(wealth, dues, state, words, shock, each_own)
        if step % FLOOR_EVERY == 0:
            _raise_to_floor(wealth)

        if recorded:
            _keep(wealth, traits, traded, snapshots[row], extras[row])
            row += 1
    return DONE


@kernel
def _any_invalid(dues: Floats) -> bool:
    invalid = 0
    for agent in range(len(dues)):
        invalid += 0 if dues[agent] >= 0.0 else 1
    return invalid > 0


@kernel
def _worst(dues: Floats) -> int:
    worst = 0
    for agent in range(len(dues)):
        if not dues[agent] >= 0.0:
            return agent
        if dues[agent] > dues[worst]:
            worst = agent
    return worst


@kernel
def _raise_to_floor(wealth: Floats) -> None:
    for agent in range(len(wealth)):
        wealth[agent] = FLOOR if 0.0 < wealth[agent] < FLOOR else wealth[agent]


@kernel
def _keep(wealth: Floats, traits: Floats, traded: float, snapshot: Floats, extra: Floats) -> None:
    for agent in range(len(wealth)):
        snapshot[agent] = wealth[agent]
    extra[0] = traded
    for trait in range(traits.shape[1]):
        summed = 0.0
        for agent in range(len(wealth)):
            summed += traits[agent, trait]
        extra[1 + trait] = summed / len(wealth)
