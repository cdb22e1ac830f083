"""Models in which pairs of agents trade, and the one engine that runs them all."""

from econokin.exchange.adaptive import Adaptive
from econokin.exchange.custom import rule
from econokin.exchange.model import Exchange
from econokin.exchange.simulation import Run, simulate
from econokin.exchange.yard_sale import YardSale

__all__ = [
    "Adaptive",
    "Exchange",
    "Run",
    "YardSale",
    "rule",
    "simulate",
]

# The names that the command line and the laboratory know.
MODELS: dict[str, type[Exchange]] = {
    "yard-sale": YardSale,
    "adaptive": Adaptive,
}
