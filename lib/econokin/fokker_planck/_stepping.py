"""Compiled time steps that keep the density non-negative, and its mass and mean exact.

The population sits on nodes and hops between neighbours. Each node's two rates are chosen so that
the mean hop is the drift f and the mean squared hop is D. Trade then conserves wealth node by node,
and the tax does once its free coefficient balances the budget at the end of the step.

A step is the second-order modified Patankar-Runge-Kutta scheme: two implicit stages, each a
tridiagonal system solved without a subtraction, so no step size can make a mass negative. The gap
between the stages sets the next step size.
"""

import math

import numpy as np

from econokin._compile import inline, kernel
from econokin.fokker_planck._zero_flux import dot

_NEGLIGIBLE = 1e-250  # Smaller masses would slow the arithmetic to a crawl.
_FEWEST_TAXPAYERS = 1e-9  # As a share of the people. Below it, γ has diverged.
STEPS_A_CALL = 500  # Python gets control back this often, so Ctrl-C works.


@kernel
def _diffusion(wealth: np.ndarray, mass: np.ndarray) -> np.ndarray:
    result = np.empty(wealth.size)
    total = 0.0
    for i in range(wealth.size - 1, -1, -1):
        result[i] = wealth[i] * wealth[i] * total
        total += mass[i]
    total = 0.0
    for i in range(wealth.size):
        total += wealth[i] * wealth[i] * mass[i]
        result[i] += total
    return result


@inline
def _drift(chi: float, scheme_one: bool, coefficient: float, owed: float) -> float:
    return chi * (1.0 - coefficient * owed) if scheme_one else chi * (coefficient - owed)


@kernel
def hop_rates(
    wealth: np.ndarray,
    diffusion: np.ndarray,
    schedule: np.ndarray,
    chi: float,
    scheme_one: bool,
    coefficient: float,
) -> tuple[np.ndarray, np.ndarray]:
    """The rates of hops up and down from each node. The two end nodes only drift."""
    last = wealth.size - 1
    up, down = np.zeros(last + 1), np.zeros(last + 1)
    for i in range(1, last):
        above, below = wealth[i + 1] - wealth[i], wealth[i] - wealth[i - 1]
        drift = _drift(chi, scheme_one, coefficient, schedule[i])
        # Where drift outruns diffusion, add the least diffusion that keeps both rates positive.
        spread = max(diffusion[i], max(drift * above, -drift * below))
        scale = 1.0 / (above * below * (above + below))
        up[i] = (spread + drift * below) * below * scale
        down[i] = (spread - drift * above) * above * scale
    up[0] = max(_drift(chi, scheme_one, coefficient, schedule[0]), 0.0) / wealth[1]
    drift = _drift(chi, scheme_one, coefficient, schedule[last])
    down[last] = max(-drift, 0.0) / (wealth[last] - wealth[last - 1])
    return up, down


@kernel
def implicit_hops(mass: np.ndarray, up: np.ndarray, down: np.ndarray, step: float) -> np.ndarray:
    """The masses after one implicit Euler step.

    Every column of the system adds up to 1, so each pivot follows from a running sum (``excess``).
    """
    size = mass.size
    result, inverse = np.empty(size), np.empty(size)
    excess, inflow = 1.0, 0.0
    for i in range(size):
        if i > 0:
            excess = 1.0 + step * down[i] * excess * inverse[i - 1]
        inverse[i] = 1.0 / (excess + step * up[i])
        value = (mass[i] + inflow) * inverse[i]
        result[i] = value if value > _NEGLIGIBLE else 0.0
        inflow = step * up[i] * result[i]
    for i in range(size - 2, -1, -1):
        value = result[i] + step * down[i + 1] * inverse[i] * result[i + 1]
        result[i] = value if value > _NEGLIGIBLE else 0.0
    return result


@kernel
def _stage(
    wealth: np.ndarray,
    schedule: np.ndarray,
    chi: float,
    scheme_one: bool,
    coefficient: float,
    start: np.ndarray,
    predicted: np.ndarray,
    second: bool,
    step: float,
) -> tuple[np.ndarray, float, bool]:
    """One implicit stage from ``start``, with the γ or β that conserves the mean.

    The first stage hops at the rates of ``start``. The second hops at the average of those and the
    rates of ``predicted``. The coefficient is found by the secant method.
    """
    before = _diffusion(wealth, start)
    after = _diffusion(wealth, predicted) if second else before
    slope = -chi * step * dot(schedule, predicted) if scheme_one else chi * step
    # Rounding errors in the mean are paid back before they can add up.
    arrears = dot(wealth, start) - 1.0
    if abs(arrears) < 1e-12 or chi * step < 1e-9:
        arrears = 0.0
    last_coefficient = last_miss = 0.0
    mass = start
    for attempt in range(30):
        up, down = hop_rates(wealth, after, schedule, chi, scheme_one, coefficient)
        if second:
            old_up, old_down = hop_rates(wealth, before, schedule, chi, scheme_one, coefficient)
            for i in range(wealth.size):
                # One factor for both directions, which leaves trade fair at every node.
                ratio = min(start[i] / predicted[i], 1e30) if predicted[i] > 0.0 else 1.0
                up[i] = 0.5 * (up[i] + ratio * old_up[i])
                down[i] = 0.5 * (down[i] + ratio * old_down[i])
        mass = implicit_hops(start, up, down, step)
        miss = arrears
        for i in range(wealth.size):
            miss += wealth[i] * (mass[i] - start[i])
        # A few attempts reach rounding noise, which a fine grid can raise above 1e-15.
        if chi == 0.0 or abs(miss) < (1e-15 if attempt < 4 else 1e-13):
            return mass, coefficient, True
        if attempt > 0 and miss != last_miss:
            slope = (miss - last_miss) / (coefficient - last_coefficient)
        last_coefficient, last_miss = coefficient, miss
        coefficient = min(max(coefficient - miss / slope, 0.1 * coefficient), 10.0 * coefficient)
        if not math.isfinite(coefficient) or coefficient == last_coefficient:
            return mass, last_coefficient, abs(miss) < 1e-13
    return mass, last_coefficient, False


@kernel
def advance(
    wealth: np.ndarray,
    schedule: np.ndarray,
    chi: float,
    scheme_one: bool,
    mass: np.ndarray,
    time: float,
    end: float,
    step: float,
    tolerance: float,
) -> tuple[np.ndarray, float, float, bool]:
    """Step towards ``end``. Returns the masses, the time, the next step, and False if stuck."""
    taxed = np.sign(schedule)
    for _ in range(STEPS_A_CALL):
        if time >= end:
            break
        bankrupt = scheme_one and chi > 0.0 and dot(taxed, mass) < _FEWEST_TAXPAYERS
        if bankrupt or step < 1e-100 + 1e-10 * min(time, 1.0):
            return mass, time, step, False
        taken = min(step, end - time)
        revenue = dot(schedule, mass)
        # In scheme II an empty tax base may fill during the step, and β must be free to grow.
        coefficient = 1.0 / revenue if scheme_one else max(revenue, 1e-12)
        predicted, coefficient, balanced = _stage(
            wealth, schedule, chi, scheme_one, coefficient, mass, mass, False, taken
        )
        corrected = predicted
        if balanced:
            corrected, coefficient, balanced = _stage(
                wealth, schedule, chi, scheme_one, coefficient, mass, predicted, True, taken
            )
        # The wealth that would have to change hands to turn one stage into the other.
        gap = surplus = 0.0
        for i in range(wealth.size - 1, 0, -1):
            surplus += corrected[i] - predicted[i]
            gap += abs(surplus) * (wealth[i] - wealth[i - 1])
        if not (balanced and math.isfinite(gap)):
            step = 0.25 * taken
            continue
        factor = min(max(0.9 * math.sqrt(tolerance / (gap + 1e-300)), 0.2), 3.0)
        if gap <= tolerance:
            mass, time = corrected, end if taken == end - time else time + taken
        if gap > tolerance or taken == step:
            step = factor * taken
    return mass, time, step, True
