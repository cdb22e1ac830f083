"""Agents who produce, pay tax and living costs, and move between the states of a country.

The model is that of an undergraduate thesis in Portuguese on migration between US states,
written in 2023 or later. Our copy has no title page, so its author and title are unknown.
"""

from econokin.migration.engine import Run, replicate, simulate
from econokin.migration.model import Migration
from econokin.migration.states import published_states

__all__ = ["Migration", "Run", "published_states", "replicate", "simulate"]
