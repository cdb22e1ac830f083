"""The mean gain of a state's residents within a range of wealth, without visiting them all.

Residents are filed in buckets of equal width, about as many as there are residents, beside a
running sum of their gains. A range then costs a look into the buckets at its two ends.
"""

from typing import NamedTuple

import numpy as np

from econokin._compile import inline, kernel

# A bucket with more residents than this is sorted, so that it can be bisected.
_CROWDED = 32

LOWEST, DENSITY, MEAN, BEST_GAIN = range(4)


class Peers(NamedTuple):
    """The files of all states, at the positions of their residents."""

    wealth: np.ndarray  # bucket by bucket
    gains: np.ndarray  # running sum; state s has one more entry than residents, so starts s later
    edges: np.ndarray  # where each bucket begins, shifted likewise
    summary: np.ndarray  # a row for each state


def empty_peers(agents: int, states: int) -> Peers:
    return Peers(
        wealth=np.zeros(agents),
        gains=np.zeros(agents + states),
        edges=np.zeros(agents + states, np.uint32),
        summary=np.zeros((states, 4)),
    )


@inline
def _bucket(wealth: float, lowest: float, density: float, buckets: int) -> np.uint32:
    return np.uint32(np.int32(min(max((wealth - lowest) * density, 0.0), buckets - 1.0)))


@kernel
def file_residents(peers: Peers, s: int, first: int, wealth: np.ndarray, gain: np.ndarray) -> None:
    """File the residents of state ``s``, whose positions begin at ``first``."""
    count = len(wealth)
    if count == 0:
        peers.summary[s, BEST_GAIN] = -np.inf
        return
    total, lowest, highest, best = 0.0, np.inf, -np.inf, -np.inf
    for i in range(count):
        total += wealth[i]
        lowest = min(lowest, wealth[i])
        highest = max(highest, wealth[i])
        best = max(best, gain[i])
    mean = total / count
    # A few great fortunes must not stretch the buckets: they share the last one.
    span = min(highest - lowest, 3.0 * (mean - lowest))
    density = count / span if span > 1e-200 else 0.0
    summary = peers.summary[s]
    summary[LOWEST], summary[DENSITY] = lowest, density
    summary[MEAN], summary[BEST_GAIN] = mean, best

    filed = peers.wealth[first : first + count]
    sums = peers.gains[first + s : first + s + count + 1]
    edges = peers.edges[first + s : first + s + count + 1]
    gains = sums[1:]
    buckets, ranks = np.empty(count, np.uint32), np.empty(count, np.uint32)
    for i in range(count):
        buckets[i] = _bucket(wealth[i], lowest, density, count)
    edges[:] = 0
    for i in range(count):
        ranks[i] = edges[buckets[i]]
        edges[buckets[i]] += 1
    seen = fullest = 0
    for b in range(len(edges)):
        size = int(edges[b])
        edges[b] = seen
        seen += size
        fullest = max(fullest, size)
    for i in range(count):
        at = edges[buckets[i]] + ranks[i]
        filed[at], gains[at] = wealth[i], gain[i]

    if fullest > _CROWDED:
        for b in range(count):
            if edges[b + 1] - edges[b] > _CROWDED:
                _sort_together(filed[edges[b] : edges[b + 1]], gains[edges[b] : edges[b + 1]])
    sums[0] = running = 0.0
    for i in range(count):
        running += gains[i]
        gains[i] = running


@kernel
def _sort_together(wealth: np.ndarray, gain: np.ndarray) -> None:
    order = np.argsort(wealth, kind="mergesort")
    old_wealth, old_gain = wealth.copy(), gain.copy()
    for i in range(len(order)):
        wealth[i], gain[i] = old_wealth[order[i]], old_gain[order[i]]


@inline
def _poorer(
    peers: Peers, s: int, first: int, count: int, limit: float, or_equal: bool
) -> tuple[int, float]:
    """Count the residents with less wealth than ``limit``, and sum their gains."""
    bucket = _bucket(limit, peers.summary[s, LOWEST], peers.summary[s, DENSITY], count)
    low = np.int64(peers.edges[np.uint64(first + s + bucket)])
    high = np.int64(peers.edges[np.uint64(first + s + bucket + 1)])
    if high - low > _CROWDED:
        while low < high:
            middle = (low + high) // 2
            wealth = peers.wealth[np.uint64(first + middle)]
            if wealth <= limit if or_equal else wealth < limit:
                low = middle + 1
            else:
                high = middle
    people, gains = low, peers.gains[np.uint64(first + s + low)]
    while low < high:
        at = first + s + low
        wealth = peers.wealth[np.uint64(first + low)]
        inside = wealth <= limit if or_equal else wealth < limit
        people += inside
        gains += inside * (peers.gains[np.uint64(at + 1)] - peers.gains[np.uint64(at)])
        low += 1
    return int(people), gains


@inline
def peer_gain(peers: Peers, s: int, first: int, count: int, wealth: float, window: float) -> float:
    """Mean gain in state ``s`` within ``window`` of ``wealth``; minus infinity if nobody is."""
    reach = window * peers.summary[s, MEAN]
    people_below, gains_below = _poorer(peers, s, first, count, wealth - reach, False)
    people, gains = _poorer(peers, s, first, count, wealth + reach, True)
    if people <= people_below:
        return -np.inf
    return (gains - gains_below) / (people - people_below)


@inline
def may_exceed(
    peers: Peers, s: int, first: int, count: int, wealth: float, window: float, level: float
) -> bool:
    """Tell, without a search, whether :func:`peer_gain` could be above ``level``.

    It could not if it stays below with the state's best gain given to all in the end buckets.
    """
    row = np.uint64(s)
    reach = window * peers.summary[row, MEAN]
    lowest, density = peers.summary[row, LOWEST], peers.summary[row, DENSITY]
    base, one = np.uint64(first + s), np.uint64(1)
    left = base + _bucket(wealth - reach, lowest, density, count)
    right = base + _bucket(wealth + reach, lowest, density, count)
    low = np.uint64(peers.edges[left + one])
    high = max(np.uint64(peers.edges[right]), low)
    certain = np.int64(high - low)
    doubtful = np.int64(peers.edges[right + one]) - np.int64(peers.edges[left]) - certain
    excess = peers.gains[base + high] - peers.gains[base + low] - certain * level
    return excess + doubtful * (peers.summary[row, BEST_GAIN] - level) > 0.0
