"""`@rule`: a user's own trade, on the same engine as the built-in ones."""

import dataclasses
import inspect
import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, ClassVar

from numba import types

from econokin import _checks
from econokin._compile import inline
from econokin.errors import InputError
from econokin.exchange.model import Exchange, Trade
from econokin.exchange.trading import MOST_PARAMETERS
from econokin.exchange.user_code import compiled, explaining

# Names that mean something else to `simulate`, `sweep` or their tables.
_TAKEN = {field.name for field in dataclasses.fields(Exchange)} | {
    *("agents", "steps", "replicates", "seed", "clock", "replicate", "step", "gini"),
}


def rule(function: Callable[..., tuple[float, float]]) -> type[Any]:
    """Make a model from a function that gives two traders' wealth after a trade.

    The first two arguments are their wealth before it, in random order. Up to two more without
    a default each get a fresh random number in [0, 1). Arguments with a default become the
    model's parameters. The pair's total must not change. Everyone starts with 1.

    Examples
    --------
    >>> @ek.rule
    ... def gift(giver, taker, luck, generosity=0.5):
    ...     amount = luck * generosity * giver
    ...     return giver - amount, taker + amount
    >>> run = ek.simulate(gift(generosity=0.2, tax=0.01), agents=100, steps=10, seed=1)
    >>> run.wealth.shape
    (1, 100)
    """
    function = getattr(function, "py_func", function)
    if not inspect.isfunction(function):
        raise InputError(f"@rule goes above a function written with def, not {function!r}")
    name, arguments = function.__name__, inspect.signature(function).parameters.values()
    if any(argument.kind is not argument.POSITIONAL_OR_KEYWORD for argument in arguments):
        raise InputError(f"{name} must have plain arguments, without * or /")
    defaults = {a.name: a.default for a in arguments if a.default is not a.empty}
    draws = len(arguments) - len(defaults) - 2
    if not 0 <= draws <= 2:
        raise InputError(
            f"{name} must take two wealths, then at most two random numbers, then parameters "
            f"with defaults, as in `def {name}(a, b, luck, stake=0.1)`"
        )
    if len(defaults) > MOST_PARAMETERS:
        raise InputError(f"a rule can have at most {MOST_PARAMETERS} parameters")
    for parameter, default in defaults.items():
        _checks.number(f"the default of {parameter}", default)
        if parameter in _TAKEN or parameter.startswith("_"):
            raise InputError(f"the name {parameter} is the library's own; rename it in {name}")

    namespace = {
        "__doc__": function.__doc__ or f"The rule {name}.",
        "_function": staticmethod(function),
        "_draws": draws,
        "_parameters": tuple(defaults),
    }
    fields = [(parameter, float, float(default)) for parameter, default in defaults.items()]
    title = name if name.isidentifier() else "rule"
    model = dataclasses.make_dataclass(
        title, fields, bases=(_UserRule,), namespace=namespace, frozen=True
    )
    model.__module__ = function.__module__
    return model


class _UserRule(Exchange):
    _function: ClassVar[Any]
    _draws: ClassVar[int]
    _parameters: ClassVar[tuple[str, ...]]

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in self._parameters:
            self._number(name)

    def _values(self) -> tuple[float, ...]:
        return tuple(getattr(self, name) for name in self._parameters)

    def _lowest(self, mean: float) -> float:
        return -math.inf

    def _trade(self, mean: float) -> Trade:
        with explaining(self._function, "rule"):
            adapted = _adapt(compiled(self._function, "rule"), self._draws, len(self._parameters))
        return Trade(adapted, self._values(), self._draws, checked=True)

    def _explain(self, a: float, b: float, *luck: float) -> str:
        arguments = (a, b, *luck[: self._draws], *self._values())
        new_a, new_b = compiled(self._function, "rule")(*arguments)
        names = inspect.signature(self._function).parameters
        call = ", ".join(f"{name}={x:.6g}" for name, x in zip(names, arguments, strict=True))
        result = f"{self._function.__name__}({call}) returned ({new_a:.6g}, {new_b:.6g})"
        if math.isfinite(new_a + new_b):
            return (
                f"{result}, which changes the pair's total by {new_a + new_b - a - b:+.3g}. "
                "What one trader gains the other must lose."
            )
        return (
            f"{result}, and wealth must be a finite number, not NaN or infinity. Look for a "
            "division by zero, or the root or logarithm of a negative number."
        )


@lru_cache(maxsize=128)
def _adapt(function: Any, draws: int, count: int) -> Any:
    """The user's function in the form that the engine calls."""
    function.compile((types.float64,) * (2 + draws + count))
    returned = function.nopython_signatures[0].return_type
    is_pair = isinstance(returned, types.BaseTuple) and len(returned) == 2
    if not (is_pair and all(isinstance(part, types.Float | types.Integer) for part in returned)):
        raise InputError(
            f"{function.__name__} must always return two numbers, the traders' new wealth, "
            "as in `return a + amount, b - amount`"
        )

    def adapted(a: Any, b: Any, traits: Any, i: Any, j: Any, luck: Any, parameters: Any) -> Any:
        new_a, new_b = function(*((a, b) + luck[:draws] + parameters[:count]))  # noqa: RUF005
        return float(new_a), float(new_b)

    return inline(adapted, cache=False)
