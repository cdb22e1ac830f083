"""Kinetic models of wealth inequality: the library under *The Physics of Inequality*."""

from econokin._version import __version__
from econokin.errors import ConvergenceError, EconokinError, EconokinWarning, InputError
from econokin.measures import LorenzCurve, bottom_share, gini, lorenz, top_share
from econokin.taxes import CustomTax, FlatTax, LinearTax, PowerTax, ThresholdTax

__all__ = [
    "ConvergenceError",
    "CustomTax",
    "EconokinError",
    "EconokinWarning",
    "FlatTax",
    "InputError",
    "LinearTax",
    "LorenzCurve",
    "PowerTax",
    "ThresholdTax",
    "__version__",
    "bottom_share",
    "gini",
    "lorenz",
    "top_share",
]
