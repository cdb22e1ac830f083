"""Tax and shocks: what happens between steps, whatever the rule."""

from functools import lru_cache
from typing import Any

import numpy as np
from numba import types

from econokin._compile import inline, kernel, specialise
from econokin._portable import power
from econokin._streams import Words, draw, uniform
from econokin.exchange.user_code import compiled, explaining
from econokin.measures.sample import Floats
from econokin.taxes import CustomTax, FlatTax, PowerTax, Tax, ThresholdTax

SIGNATURE = types.void(types.float64[::1], types.float64[::1], types.float64, types.float64)

_schedule: Any = None  # `specialise` replaces it.


def assessor(tax: Tax) -> tuple[Any, float]:
    """The compiled loop that evaluates this schedule for everyone, and its parameter."""
    match tax:
        case CustomTax(function):
            with explaining(function, "tax schedule"):
                return _custom_loop(compiled(function, "tax schedule")), 0.0
        case PowerTax(exponent):
            return _loop(_power), exponent
        case FlatTax():
            return _loop(_power), 0.0
        case ThresholdTax(threshold):
            return _loop(_above), threshold
    return _loop(_above), 0.0


@lru_cache
def _loop(schedule: Any) -> Any:
    return specialise(_assess, SIGNATURE, cache=True, _schedule=schedule)


@lru_cache
def _custom_loop(function: Any) -> Any:
    function.compile((types.float64,))
    schedule = inline(lambda wealth, parameter: float(function(wealth)), cache=False)
    return specialise(_assess, SIGNATURE, cache=False, _schedule=schedule)


@inline
def _above(wealth: float, threshold: float) -> float:
    return wealth - threshold if wealth > threshold else 0.0


@inline
def _power(wealth: float, exponent: float) -> float:
    return power(wealth, exponent)


def _assess(wealth: Floats, dues: Floats, mean: float, parameter: float) -> None:
    for agent in range(len(wealth)):
        dues[agent] = _schedule(wealth[agent] / mean, parameter)


@kernel
def total(values: Floats) -> float:
    """Four running sums in a fixed order: quick, and the same on every processor."""
    a = b = c = d = 0.0
    for group in range(len(values) // 4):
        k = np.uint64(4 * group)
        a += values[k]
        b += values[k + np.uint64(1)]
        c += values[k + np.uint64(2)]
        d += values[k + np.uint64(3)]
    for rest in range(len(values) // 4 * 4, len(values)):
        a += values[rest]
    return (a + b) + (c + d)


@kernel
def tax_in_proportion(wealth: Floats, share: float, mean: float) -> None:
    """The linear tax and its refund together, which pull everyone towards the mean."""
    for agent in range(len(wealth)):
        wealth[agent] = wealth[agent] * (1.0 - share) + share * mean


@kernel
def collect(wealth: Floats, dues: Floats, rate: float) -> None:
    """Take `rate` times each due, or all that the agent has, and share the pot equally."""
    for agent in range(len(wealth)):
        means = wealth[agent] if wealth[agent] > 0.0 else 0.0
        due = rate * dues[agent]
        dues[agent] = due if due < means else means
    refund = total(dues) / len(wealth)
    for agent in range(len(wealth)):
        wealth[agent] = (wealth[agent] - dues[agent]) + refund


@kernel
def maybe_shock(
    wealth: Floats, dues: Floats, state: Words, words: Words, chance: float, each_own: bool
) -> None:
    draw(state, words, 2)
    if uniform(words[0]) >= chance:
        return
    common = uniform(words[1])
    for start in range(0, len(wealth), len(words)):
        count = min(len(words), len(wealth) - start)
        if each_own:
            draw(state, words, count)
        for k in range(count):
            fraction = uniform(words[k]) if each_own else common
            dues[start + k] = fraction * max(wealth[start + k], 0.0)
    collect(wealth, dues, 1.0)
