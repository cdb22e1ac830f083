"""Measures of inequality, with survey weights, in O(n log n) time and O(n) memory."""

from econokin.measures.curve import LorenzCurve
from econokin.measures.indices import bottom_share, gini, lorenz, top_share

__all__ = ["LorenzCurve", "bottom_share", "gini", "lorenz", "top_share"]
