"""Run a model over a grid of parameters, on threads or a cluster, and keep the results."""

from econokin.sweeps.runner import sweep

__all__ = ["sweep"]
