"""Fit models to a Lorenz curve by least squares, say how sure the fit is, and rank the models."""

from econokin.fitting.estimation import fit, rank_models
from econokin.fitting.results import Fit, Ranking

__all__ = ["Fit", "Ranking", "fit", "rank_models"]
