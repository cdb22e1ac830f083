"""Kinetic models of wealth inequality: the library under *The Physics of Inequality*."""

from econokin._version import __version__
from econokin.errors import ConvergenceError, EconokinError, EconokinWarning, InputError
from econokin.exchange import Adaptive, Exchange, Run, YardSale, rule, simulate
from econokin.measures import LorenzCurve, bottom_share, gini, lorenz, top_share
from econokin.readers import read_lorenz
from econokin.taxes import CustomTax, FlatTax, LinearTax, PowerTax, ThresholdTax

__all__ = [
    "Adaptive",
    "ConvergenceError",
    "CustomTax",
    "EconokinError",
    "EconokinWarning",
    "Exchange",
    "FlatTax",
    "InputError",
    "LinearTax",
    "LorenzCurve",
    "PowerTax",
    "Run",
    "ThresholdTax",
    "YardSale",
    "__version__",
    "bottom_share",
    "gini",
    "lorenz",
    "read_lorenz",
    "rule",
    "simulate",
    "top_share",
]
