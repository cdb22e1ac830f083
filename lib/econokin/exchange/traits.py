"""A share that is either common to all agents or drawn for each of them."""

from typing import Any, Literal

import numpy as np

from econokin import _checks
from econokin.errors import InputError
from econokin.measures.sample import Floats

Share = float | Literal["uniform"]


def checked_share(name: str, value: Any) -> Share:
    if not isinstance(value, str):
        return _checks.number(name, value, low=0, high=1)
    if value != "uniform":
        raise InputError(f'{name} must be a number from 0 to 1 or "uniform", not {value!r}')
    return "uniform"


def deal(share: Share, agents: int, random: np.random.Generator) -> Floats:
    """One column of traits."""
    return random.random((agents, 1)) if share == "uniform" else np.full((agents, 1), share)
