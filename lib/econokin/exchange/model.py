"""What every exchange model has in common, and what a family of rules must supply."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import numpy as np

from econokin import _checks
from econokin.measures.sample import Floats
from econokin.taxes import SCHEMES, LinearTax, Tax, as_tax


@dataclass(frozen=True)
class Trade:
    """A rule as the engine takes it.

    `rule(a, b, traits, i, j, luck, parameters)` is an @inline function that returns the new
    wealths of agents i and j, who now hold a and b. It may update `traits[i]` and `traits[j]`.
    `luck` is a pair of uniform numbers, of which the first `draws` are fresh. The order of a
    pair is itself random, so "the first one wins" is a fair coin that costs no draw.
    """

    rule: Any
    parameters: tuple[float, ...] = ()
    draws: int = 0
    checked: bool = False  # A user's rule: test each trade, and keep nothing on disk.


@dataclass(frozen=True, kw_only=True)
class Exchange:
    """Base of the exchange models. Every rule takes these parameters, by keyword.

    Parameters
    ----------
    tax
        The share of all wealth that is collected after each step and paid back in equal parts.
    tax_schedule
        How the burden is spread: a function g of wealth over mean wealth.
    tax_scheme
        "I" collects the share `tax` in proportion to g. "II" charges each agent `tax` times g
        times the mean, so the revenue varies. Nobody pays more than they own.
    shock
        The chance, after each step, that everyone pays a random fraction of their wealth into
        a pot that is shared equally.
    shock_fraction
        One uniform fraction for each "agent", or one for the whole "event".

    Examples
    --------
    >>> model = ek.YardSale(stake=0.1, tax=0.01, tax_schedule=ek.ThresholdTax(1.0))
    >>> isinstance(model, ek.Exchange)
    True
    """

    tax: float = 0.0
    tax_schedule: Tax | Callable[[float], float] = LinearTax()  # noqa: RUF009 (it is frozen)
    tax_scheme: Literal["I", "II"] = "I"
    shock: float = 0.0
    shock_fraction: Literal["agent", "event"] = "agent"

    # Names of the columns of `_traits`, and those whose mean goes into the history.
    _trait_names: ClassVar[tuple[str, ...]] = ()
    _recorded_traits: ClassVar[tuple[str, ...]] = ()
    # Parameters that only `_start` or `_traits` read, so that a switch could not apply them.
    _fixed_at_start: ClassVar[tuple[str, ...]] = ()

    def __post_init__(self) -> None:
        self._number("tax", low=0, high=1)
        self._number("shock", low=0, high=1)
        object.__setattr__(self, "tax_schedule", as_tax(self.tax_schedule))
        _checks.choice("tax_scheme", self.tax_scheme, SCHEMES)
        _checks.choice("shock_fraction", self.shock_fraction, ("agent", "event"))

    def _number(self, name: str, **limits: float) -> None:
        """Check a field and store it as a float, so that 1 and 1.0 make the same model."""
        object.__setattr__(self, name, _checks.number(name, getattr(self, name), **limits))

    def _start(self, agents: int, random: np.random.Generator) -> Floats:
        """The study's initial wealth."""
        return np.ones(agents)

    def _traits(self, agents: int, random: np.random.Generator) -> Floats:
        """What each agent carries besides wealth, of shape (agents, len(_trait_names))."""
        return np.empty((agents, 0))

    def _lowest(self, mean: float) -> float:
        """The least that an agent may start with."""
        return 0.0

    def _trade(self, mean: float) -> Trade:
        raise NotImplementedError

    def _explain(self, a: float, b: float, *luck: float) -> str:
        """What was wrong with a trade that failed its check. Only checked rules need this."""
        raise NotImplementedError
