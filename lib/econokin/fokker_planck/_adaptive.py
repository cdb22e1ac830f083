"""Find the grid together with the stationary density, so that the user guesses neither.

Each round solves on one grid, then spreads the nodes where that solution lives and bends. The
number of rounds is the same for nearly all parameters, which keeps results smooth in them.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from econokin.errors import ConvergenceError
from econokin.fokker_planck._zero_flux import integral_from, relax, simpson_weights
from econokin.measures.sample import Floats

SCOUT_PANELS, PANELS, MOST_PANELS = 100, 400, 12_800
TOLERANCE = 2e-7  # On the Gini index of two successive grids.
_TAIL = -40.0  # The grid ends where the density is e^-40 of its peak.
_WIDEST = math.log(1e15)


class Unbounded(ConvergenceError):
    """However far the grid reaches, wealth piles up at its end."""


@dataclass(frozen=True)
class Problem:
    chi: float
    schedule: Callable[[Floats], Floats]
    scheme: str = "I"
    advantage: float = 0.0
    kink: float | None = None  # A wealth that must be a node.
    wall: float | None = None  # A wealth that nobody may pass.


@dataclass(frozen=True)
class Solution:
    log_wealth: Floats
    density: Floats  # Per unit of log wealth.
    moments: Floats
    schedule: Floats
    log_coefficient: float
    settled: bool

    @property
    def weights(self) -> Floats:
        return simpson_weights(self.log_wealth) * self.density

    @property
    def held(self) -> Floats:
        """The wealth of everyone below each node."""
        return integral_from(0, self.log_wealth, self.density * np.exp(self.log_wealth))

    @property
    def gini(self) -> float:
        return 1 - 2 * float(np.sum(self.weights * self.held))

    @property
    def log_height(self) -> Floats:
        """How much each node matters, by head or by wealth, against the one that matters most."""
        height = self.density * (1 + np.exp(self.log_wealth))
        return np.log(np.maximum(height / height.max(), math.exp(_TAIL - 5)))

    def open_ends(self, problem: Problem) -> tuple[bool, bool]:
        """Whether the grid cuts the density short, below and above."""
        low, high = self.log_height[[0, -1]] > _TAIL + 15
        return bool(low), bool(high) and problem.wall is None


def solve(problem: Problem, panels: int | None = None) -> tuple[Solution, float]:
    """The stationary solution and its grid error. With ``panels``, the grid is not refined."""
    top = problem.wall or 10 + 20 / problem.chi + 2 * (problem.kink or 0)
    edges = np.linspace(math.log(min(problem.chi, 1) / 200), math.log(top), SCOUT_PANELS + 1)
    solution = _solve_on(problem, edges, None, 1e-3)
    sound = 0
    for _ in range(40):
        solution = _solve_on(problem, _spread(problem, solution, SCOUT_PANELS), solution, 1e-4)
        if solution.log_wealth[-1] > _WIDEST:
            raise Unbounded("wealth escapes every grid")
        sound += _is_sound(problem, solution)
        if sound == 2:
            break
    else:
        raise ConvergenceError(_failure(problem, "the density did not settle on any grid"))

    count = (panels or PANELS) // 2
    coarse = _solve_on(problem, _spread(problem, solution, count), solution, 1e-9)
    while True:
        count = panels or 2 * count
        fine = _solve_on(problem, _spread(problem, coarse, count), coarse, 1e-11)
        error = abs(fine.gini - coarse.gini)
        if _is_sound(problem, fine) and coarse.settled and (panels or error < TOLERANCE):
            return fine, error
        if panels or count >= MOST_PANELS:
            cause = f"the density did not settle on {2 * count + 1:,} nodes"
            raise ConvergenceError(_failure(problem, cause))
        coarse = fine


def _failure(problem: Problem, cause: str) -> str:
    return f"no stationary state was found for chi={problem.chi:g}: {cause}"


def _is_sound(problem: Problem, solution: Solution) -> bool:
    unit_mean = abs(solution.held[-1] - 1) < 1e-9
    return solution.settled and unit_mean and not any(solution.open_ends(problem))


def _solve_on(problem: Problem, edges: Floats, last: Solution | None, tolerance: float) -> Solution:
    if problem.kink and edges[0] < math.log(problem.kink) < edges[-1]:
        edges[1 + np.argmin(abs(edges[1:-1] - math.log(problem.kink)))] = math.log(problem.kink)
    nodes = np.empty(2 * edges.size - 1)
    nodes[::2], nodes[1::2] = edges, (edges[1:] + edges[:-1]) / 2
    wealth = np.exp(nodes)
    if last is None:
        stake = np.minimum(wealth, 1) / wealth  # As if everyone else held the mean.
        moments = np.r_[np.log(stake**2 * (1 + wealth**2)), stake * (1 + wealth)]
    else:
        halves = last.moments.reshape(2, -1)
        moments = np.concatenate([np.interp(nodes, last.log_wealth, half) for half in halves])
    schedule = problem.schedule(wealth)
    density, moments, log_coefficient, settled = relax(
        nodes,
        schedule,
        problem.chi,
        problem.advantage,
        problem.scheme == "I",
        moments,
        0.0 if last is None else last.log_coefficient,
        tolerance,
    )
    if not (np.isfinite(density).all() and np.isfinite(moments).all()):
        raise ConvergenceError(_failure(problem, "the iteration overflowed"))
    return Solution(nodes, density, moments, schedule, log_coefficient, settled)


def _spread(problem: Problem, solution: Solution, panels: int) -> Floats:
    """Edges of new panels that each take an equal part of the work."""
    nodes, log_height = solution.log_wealth, solution.log_height
    # A fifth root, because Simpson's error in one panel goes as its width to the fifth power.
    height = np.exp(log_height / 5)
    between = (height[1:] + height[:-1]) / 2
    coefficient = math.exp(solution.log_coefficient)
    paid = solution.schedule * (coefficient if problem.scheme == "I" else 1 / coefficient)
    widths = np.diff(nodes)
    area = between * widths
    work = (
        area / area.sum()
        + 0.3 * abs(np.diff(height))
        + 0.3 * between * abs(np.diff(paid / (1 + paid)))  # Finds the jumps of a user's tax.
        + 0.2 * widths / widths.sum()
    )
    done = np.r_[0.0, np.cumsum(work)]

    inside = np.flatnonzero(log_height > _TAIL)
    first, last = inside[0], inside[-1]
    low, high = done[0], done[-1]
    if first > 0:
        low = np.interp(_TAIL, log_height[first - 1 : first + 1], done[first - 1 : first + 1])
    if last < nodes.size - 1:
        high = np.interp(-_TAIL, -log_height[last : last + 2], done[last : last + 2])
    # An end that cuts the density short gets a further stretch with a fifth of the work.
    open_below, open_above = solution.open_ends(problem)
    if open_below:
        low = -0.25 * done[-1]
        nodes, done = np.r_[nodes[0] - 2, nodes], np.r_[low, done]
    if open_above:
        high = 1.25 * done[-1]
        nodes, done = np.r_[nodes, nodes[-1] + 1.5], np.r_[done, high]
    return np.interp(np.linspace(low, high, panels + 1), done, nodes)
