"""A laboratory for JupyterLab: choose a rule, set the sliders, then Setup, Go and Stop."""

from importlib.util import find_spec
from typing import Any

from econokin.errors import InputError
from econokin.exchange import MODELS, Exchange

__all__ = ["laboratory"]


def laboratory(*rules: type[Exchange], seed: int = 1) -> Any:
    """The laboratory, as a widget to show in a notebook. It needs the ``lab`` extra.

    Your own `rules`, made with :func:`~econokin.rule`, come first in its menu.

    >>> from econokin.lab import laboratory
    >>> widget = laboratory()
    """
    if find_spec("ipywidgets") is None:
        raise InputError('the laboratory needs the lab extra, as in pip install ".[lab]"')
    from econokin.lab.bench import Bench

    for rule in rules:
        if not (isinstance(rule, type) and issubclass(rule, Exchange)):
            raise InputError(f"pass a rule itself, without brackets, made with @ek.rule: {rule!r}")
    own = {rule.__name__: rule for rule in rules}
    return Bench(own | {name: MODELS[name] for name in MODELS if name not in own}, seed).widget
