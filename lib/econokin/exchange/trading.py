"""The innermost loop: one block of trades, compiled once for each rule."""

from functools import lru_cache
from typing import Any

import numpy as np
from numba import types
from numpy.typing import NDArray

from econokin._compile import specialise
from econokin._streams import Words, uniform
from econokin.measures.sample import Floats

MOST_PARAMETERS = 12
PARAMETERS = types.UniTuple(types.float64, MOST_PARAMETERS)
SIGNATURE = types.int64(
    types.float64[::1],
    types.float64[:, ::1],
    types.uint32[::1],
    types.uint64[::1],
    types.uint64[::1],
    types.uint64,
    types.uint64,
    PARAMETERS,
)

# `specialise` replaces these two.
_rule: Any = None
_checked = False


@lru_cache(maxsize=128)
def trade_loop(rule: Any, checked: bool) -> Any:
    return specialise(_trade_block, SIGNATURE, cache=not checked, _rule=rule, _checked=checked)


def _trade_block(
    wealth: Floats,
    traits: Floats,
    pairs: NDArray[np.uint32],
    luck: Words,
    more_luck: Words,
    start: int,
    stop: int,
    parameters: Any,
) -> int:
    """Make trades `start` to `stop`. Returns -1, or the first that failed its check, unmade."""
    # Unsigned indices spare Numba the test for negative ones.
    for k in range(start, stop):
        i, j = pairs[k + k], pairs[k + k + np.uint64(1)]
        if i != j:
            a, b = wealth[i], wealth[j]
            draws = uniform(luck[k]), uniform(more_luck[k])
            new_a, new_b = _rule(a, b, traits, i, j, draws, parameters)
            # Written so that NaN and infinity fail too.
            if _checked and not abs((new_a + new_b) - (a + b)) <= 1e-9 * (abs(a) + abs(b)) + 1e-150:
                return int(np.int64(k))
            wealth[i], wealth[j] = new_a, new_b
    return -1
