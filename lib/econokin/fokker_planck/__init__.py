"""The yard-sale model in the limit of small stakes, as an equation for the density of wealth.

With mean wealth 1, ∂P/∂t = ½ ∂²(D P)/∂w² − ∂(f P)/∂w, where D(w) = E[min(w, w')²] comes from
trade and f(w) = χ(β − γ g(w)) from a tax g(w) whose revenue is shared equally.
"""

from econokin.fokker_planck._model import NoStationaryState
from econokin.fokker_planck.evolution import Evolution, evolve
from econokin.fokker_planck.explicit import explicit_scheme
from econokin.fokker_planck.state import State
from econokin.fokker_planck.steady import critical_threshold, stationary
from econokin.taxes import CustomTax, LinearTax, PowerTax, ThresholdTax

__all__ = [
    "CustomTax",
    "Evolution",
    "LinearTax",
    "NoStationaryState",
    "PowerTax",
    "State",
    "ThresholdTax",
    "critical_threshold",
    "evolve",
    "explicit_scheme",
    "stationary",
]
