"""Kinetic models of wealth inequality: the library under *The Physics of Inequality*."""

from econokin._version import __version__
from econokin.errors import ConvergenceError, EconokinError, EconokinWarning, InputError
from econokin.exchange import (
    Adaptive,
    AffineWealth,
    Angle,
    Bennati,
    ChakrabortiChakrabarti,
    DragulescuYakovenko,
    Exchange,
    LoserRule,
    MinimumRule,
    Run,
    YardSale,
    rule,
    simulate,
)
from econokin.fitting import fit, rank_models
from econokin.measures import (
    LorenzCurve,
    TailExponent,
    bottom_share,
    gini,
    lorenz,
    tail_exponent,
    top_share,
)
from econokin.readers import read_lorenz
from econokin.sweeps import sweep
from econokin.taxes import CustomTax, FlatTax, LinearTax, PowerTax, ThresholdTax

__all__ = [
    "Adaptive",
    "AffineWealth",
    "Angle",
    "Bennati",
    "ChakrabortiChakrabarti",
    "ConvergenceError",
    "CustomTax",
    "DragulescuYakovenko",
    "EconokinError",
    "EconokinWarning",
    "Exchange",
    "FlatTax",
    "InputError",
    "LinearTax",
    "LorenzCurve",
    "LoserRule",
    "MinimumRule",
    "PowerTax",
    "Run",
    "TailExponent",
    "ThresholdTax",
    "YardSale",
    "__version__",
    "bottom_share",
    "fit",
    "gini",
    "lorenz",
    "rank_models",
    "read_lorenz",
    "rule",
    "simulate",
    "sweep",
    "tail_exponent",
    "top_share",
]
