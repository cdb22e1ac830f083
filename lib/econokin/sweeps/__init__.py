"""Run a model over a grid of parameters, on threads or a cluster, and keep the results."""

from econokin.sweeps.loading import load, methods
from econokin.sweeps.runner import sweep
from econokin.sweeps.tables import export, summary

__all__ = ["export", "load", "methods", "summary", "sweep"]
