"""Compiled iteration to the zero-flux density on one grid.

Given the trade moments D(w) = E[min(w, w')²] and m(w) = E[min(w, w')], zero flux fixes the
density: P ∝ exp(∫ 2f/D dw) / D. The density gives new moments, and the loop is closed.

Integrals are taken over s = log w by Simpson's rule. A grid is a row of panels of three evenly
spaced nodes, so ``log_wealth`` has odd length and a kink of the tax on an even node costs nothing.
"""

import math

import numpy as np

from econokin._compile import inline, kernel

MEMORY = 6  # Past iterates that Anderson's acceleration combines.
PASSES = 400
LEAST_LOG_COEFFICIENT, LARGEST_LOG_COEFFICIENT = -220.0, 40.0


@inline
def _halves(width: float, left: float, middle: float, right: float) -> tuple[float, float]:
    """Integrals of the parabola through three values over the two halves of a panel."""
    whole = width * (left + 4.0 * middle + right) / 6.0
    first = width * (5.0 * left + 8.0 * middle - right) / 24.0
    # On a steep, unresolved flank the parabola dips below zero and would invent a peak.
    if left >= 0.0 and middle >= 0.0 and right >= 0.0:
        first = min(max(first, 0.0), whole)
    return first, whole - first


@kernel
def integral_from(origin: int, log_wealth: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Running integral of ``values`` over log wealth, zero at the even node ``origin``.

    Summing outwards keeps the huge terms at the ends of the grid from rounding off the middle.
    """
    total = np.zeros(values.size)
    for i in range(origin, values.size - 2, 2):
        width = log_wealth[i + 2] - log_wealth[i]
        first, second = _halves(width, values[i], values[i + 1], values[i + 2])
        total[i + 1] = total[i] + first
        total[i + 2] = total[i + 1] + second
    for i in range(origin, 1, -2):
        width = log_wealth[i] - log_wealth[i - 2]
        first, second = _halves(width, values[i - 2], values[i - 1], values[i])
        total[i - 1] = total[i] - second
        total[i - 2] = total[i - 1] - first
    return total


@kernel
def simpson_weights(log_wealth: np.ndarray) -> np.ndarray:
    """Weights of the nodes in an integral over log wealth."""
    weights = np.zeros(log_wealth.size)
    for i in range(0, log_wealth.size - 2, 2):
        sixth = (log_wealth[i + 2] - log_wealth[i]) / 6.0
        weights[i] += sixth
        weights[i + 1] += 4.0 * sixth
        weights[i + 2] += sixth
    return weights


@kernel
def _tilt_to_unit_mean(
    fixed: np.ndarray,
    free: np.ndarray,
    direction: float,
    wealth: np.ndarray,
    weights: np.ndarray,
    log_coefficient: float,
    density: np.ndarray,
) -> float:
    """Fill ``density`` ∝ exp(fixed + direction c free) with the c that makes the mean 1.

    ``free`` rises with wealth, so the mean is monotone in c and Newton's method can keep a bracket.
    Returns log c. If no c will do, it stops at a bound, with a mean that is not 1.
    """
    low, high, reach = -math.inf, math.inf, 1.0
    mass = 1.0
    for _ in range(100):
        coefficient = direction * math.exp(log_coefficient)
        peak = -math.inf
        for i in range(wealth.size):
            peak = max(peak, fixed[i] + coefficient * free[i])
        mass = total = by_head = by_wealth = 0.0
        for i in range(wealth.size):
            exponent = fixed[i] + coefficient * free[i] - peak
            density[i] = math.exp(exponent) if exponent > -200.0 else 0.0
            people = weights[i] * density[i]
            mass += people
            total += people * wealth[i]
            by_head += people * free[i]
            by_wealth += people * wealth[i] * free[i]
        miss = direction * math.log(total / mass)
        if abs(miss) < 1e-13 or high - low < 1e-14:
            break
        if miss > 0.0:
            high = log_coefficient
        else:
            low = log_coefficient
        if low >= LARGEST_LOG_COEFFICIENT or high <= LEAST_LOG_COEFFICIENT:
            break
        slope = abs(coefficient) * (by_wealth / total - by_head / mass)
        step = -miss / max(slope, 1e-300)
        if abs(step) > reach:
            step = math.copysign(reach, step)
            reach *= 2.0
        log_coefficient = max(log_coefficient + step, LEAST_LOG_COEFFICIENT)
        log_coefficient = min(log_coefficient, LARGEST_LOG_COEFFICIENT)
        if not low < log_coefficient < high:
            if not math.isfinite(high - low):
                break
            log_coefficient = 0.5 * (low + high)
    for i in range(wealth.size):
        density[i] /= mass
    return log_coefficient


@kernel
def dot(left: np.ndarray, right: np.ndarray) -> float:
    total = 0.0
    for i in range(left.size):
        total += left[i] * right[i]
    return total


@kernel
def _add(target: np.ndarray, factor: float, source: np.ndarray) -> None:
    for i in range(target.size):
        target[i] += factor * source[i]


@kernel
def _accelerate(
    guesses: np.ndarray, misses: np.ndarray, newest: int, known: int, damping: float
) -> np.ndarray:
    """Anderson's step: the blend of the ``known`` latest guesses whose blended miss is least."""
    guess, miss = guesses[newest].copy(), misses[newest].copy()
    moves, changes = np.zeros((known, guess.size)), np.zeros((known, guess.size))
    for k in range(known - 1):
        older = (newest - 1 - k) % MEMORY
        _add(moves[k], 1.0, guesses[older])
        _add(moves[k], -1.0, guesses[newest])
        _add(changes[k], 1.0, misses[older])
        _add(changes[k], -1.0, misses[newest])
        before = dot(changes[k], changes[k])
        for j in range(k):
            overlap = dot(changes[k], changes[j]) / dot(changes[j], changes[j])
            _add(changes[k], -overlap, changes[j])
            _add(moves[k], -overlap, moves[j])
        length = dot(changes[k], changes[k])
        if not length > 1e-10 * before:
            break
        overlap = dot(miss, changes[k]) / length
        _add(miss, -overlap, changes[k])
        _add(guess, -overlap, moves[k])
    _add(guess, damping, miss)
    return guess


@kernel
def relax(
    log_wealth: np.ndarray,
    schedule: np.ndarray,
    chi: float,
    advantage: float,
    scheme_one: bool,
    moments: np.ndarray,
    log_coefficient: float,
    tolerance: float,
) -> tuple[np.ndarray, np.ndarray, float, bool]:
    """Iterate until the moments reproduce themselves.

    ``moments`` holds log(D (1 + w²)/w²) and then m (1 + w)/w. Both level off at either end, so
    they carry over to a wider grid. Returns the density in log wealth, the moments, the logarithm
    of the free coefficient (γ in scheme I, β in scheme II) and whether the iteration settled.
    """
    size = log_wealth.size
    wealth, weights = np.exp(log_wealth), simpson_weights(log_wealth)
    middle = 0
    while middle + 2 < size and log_wealth[middle + 2] <= 0.0:
        middle += 2
    guesses, misses = np.zeros((MEMORY, 2 * size)), np.zeros((MEMORY, 2 * size))
    gain, loss, bias = np.zeros(size), np.zeros(size), np.zeros(size)
    density, first, second = np.zeros(size), np.zeros(size), np.zeros(size)
    unit = wealth / (1.0 + wealth * wealth)
    log_unit = np.log(unit)
    known, previous, damping = 0, math.inf, 0.7
    for count in range(PASSES):
        for i in range(size):
            w = wealth[i]
            spread = unit[i] * math.exp(moments[i])  # D / w
            gain[i] = 2.0 * chi / spread
            loss[i] = gain[i] * schedule[i]
            # E[(w - w') min(w, w')] = w (2 m - 1) - D.
            stake = moments[size + i] * w / (1.0 + w)
            bias[i] = 2.0 * advantage * w * ((2.0 * stake - 1.0) / spread - 1.0)
        fixed = integral_from(middle, log_wealth, bias)
        _add(fixed, -1.0, log_unit)
        _add(fixed, -1.0, moments)
        direction = -1.0 if scheme_one else 1.0
        _add(fixed, -direction, integral_from(middle, log_wealth, gain if scheme_one else loss))
        free = integral_from(middle, log_wealth, loss if scheme_one else gain)
        log_coefficient = _tilt_to_unit_mean(
            fixed, free, direction, wealth, weights, log_coefficient, density
        )

        for i in range(size):
            first[i] = density[i] * wealth[i]
            second[i] = first[i] * wealth[i]
        minus_richer = integral_from(size - 1, log_wealth, density)
        held, squares = integral_from(0, log_wealth, first), integral_from(0, log_wealth, second)
        newest, largest = count % MEMORY, 0.0
        for i in range(size):
            w = wealth[i]
            diffusion = squares[i] - w * w * minus_richer[i]
            stake = held[i] - w * minus_richer[i]
            misses[newest, i] = math.log(diffusion / (w * unit[i])) - moments[i]
            misses[newest, size + i] = stake * (1.0 + w) / w - moments[size + i]
            guesses[newest, i], guesses[newest, size + i] = moments[i], moments[size + i]
            largest = max(largest, abs(misses[newest, i]), abs(misses[newest, size + i]))
        error = dot(misses[newest], misses[newest])
        if not math.isfinite(error):
            break
        if largest < tolerance:
            return density, moments, log_coefficient, True
        # Far from the solution the past misleads, so plain damped steps are taken.
        if known == 1 and error > previous:
            damping = max(0.5 * damping, 0.02)  # A long tail overshoots.
        known = 1 if largest > 0.3 or error > 4.0 * previous else min(known + 1, MEMORY)
        previous = error
        moments = _accelerate(guesses, misses, newest, known, damping)
    return density, moments, log_coefficient, False
