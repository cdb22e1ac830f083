"""Who meets whom in a step."""

import numpy as np
from numpy.typing import NDArray

from econokin._compile import inline, kernel
from econokin._streams import Words, below, draw

CLOCKS = ("pairs", "half", "matching", "everyone")
PAIRS, HALF, MATCHING, EVERYONE = range(4)

Indices = NDArray[np.uint32]


@inline
def draw_pairs(state: Words, words: Words, count: int, agents: int) -> None:
    """Each half of a random word picks one agent, and is replaced by its index.

    Drawing a block at a time lets the generator use vector instructions, and lets the
    processor fetch the wealth of many traders at once.
    """
    draw(state, words, count)
    size, half, low = np.uint64(np.uint32(agents)), np.uint64(32), np.uint64(0xFFFFFFFF)
    for k in range(count):
        word = words[k]
        words[k] = ((word & low) * size) >> half | ((word >> half) * size) & ~low


@kernel
def shuffle(state: Words, words: Words, order: Indices) -> None:
    """Fisher-Yates. Neighbours in the new order are the matching."""
    for start in range(0, len(order), len(words)):
        count = min(len(words), len(order) - start)
        draw(state, words, count)
        for k in range(count):
            other = below(words[k], start + k + 1)
            order[start + k], order[other] = order[other], order[start + k]


@kernel
def until_everyone(pairs: Indices, count: int, seen: Indices, unseen: int) -> tuple[int, int]:
    """How many of these pairs to use before all have traded, and how many agents still wait."""
    for k in range(count):
        i, j = pairs[2 * k], pairs[2 * k + 1]
        if i != j:
            unseen -= 2 - np.int64(seen[i]) - np.int64(seen[j])  # type: ignore[assignment]
            seen[i] = seen[j] = 1
            if unseen == 0:
                return k + 1, 0
    return count, unseen
