"""Measures of inequality, with survey weights, in O(n log n) time and O(n) memory."""

from econokin.measures.curve import LorenzCurve
from econokin.measures.indices import bottom_share, gini, lorenz, top_share
from econokin.measures.tail import TailExponent, tail_exponent

__all__ = [
    "LorenzCurve",
    "TailExponent",
    "bottom_share",
    "gini",
    "lorenz",
    "tail_exponent",
    "top_share",
]
