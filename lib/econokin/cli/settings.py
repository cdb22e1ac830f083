"""Models and `name=value` settings as they are typed on the command line."""

import dataclasses
import re
import runpy
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from econokin import _checks
from econokin.errors import EconokinError, InputError
from econokin.exchange import MODELS, Exchange
from econokin.taxes import FlatTax, LinearTax, PowerTax, Tax, ThresholdTax

DEFAULT_SIZES = {"agents": 1000, "steps": 1000}
_SCHEDULES = {"linear": LinearTax, "flat": FlatTax, "threshold": ThresholdTax, "power": PowerTax}


def find_model(name: str, others: Iterable[str] = ()) -> type[Exchange]:
    """A built-in model by its short or class name, or a user's rule as `file.py:name`.

    `others` are models that the caller has already ruled out. An error lists them too.
    """
    file, _, attribute = name.rpartition(":")
    if file.endswith(".py"):
        return _rule_from_file(Path(file), attribute)
    if name.endswith(".py"):
        raise InputError(f"say which rule of the file to run, as in {name}:my_rule")
    for short, model in MODELS.items():
        if _letters(name) in (_letters(short), _letters(model.__name__)):
            return model
    _checks.known("model", [name], [*MODELS, *others])
    return MODELS[name]


def parameter_names(model: type[Exchange]) -> list[str]:
    """The rule's own parameters first, then those that all rules share."""
    fields = sorted(dataclasses.fields(model), key=lambda field: bool(field.kw_only))
    return [field.name for field in fields]


def split_settings(settings: Iterable[str], **options: str | None) -> dict[str, str]:
    """Each name with its text. `options` are settings that were given as `--name value`."""
    result: dict[str, str] = {}
    for setting in settings:
        name, equals, text = setting.partition("=")
        name = name.strip().replace("-", "_")
        if not (name and equals and text):
            raise InputError(f"write a setting as name=value, without spaces, not {setting!r}")
        if name in result:
            raise InputError(f"{name} is set twice")
        result[name] = text.strip()
    for name, given in options.items():
        if given is not None and result.setdefault(name, given) != given:
            raise InputError(f"{name} is set twice")
    return result


def parse_value(name: str, text: str) -> Any:
    """A whole number, a float, a tax schedule such as `threshold:1.5`, or else the text."""
    if name == "tax_schedule":
        return _schedule(text)
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text


def _schedule(text: str) -> Tax:
    kind, *values = text.split(":")
    if kind not in _SCHEDULES or len(values) != len(dataclasses.fields(_SCHEDULES[kind])):
        raise InputError(
            f"tax_schedule must be linear, flat, threshold:NUMBER or power:NUMBER, not {text!r}"
        )
    return _SCHEDULES[kind](*(parse_value(kind, value) for value in values))


def _letters(name: str) -> str:
    return re.sub(r"[-_ ]", "", name.lower())


def _rule_from_file(path: Path, name: str) -> type[Exchange]:
    if not path.is_file():
        raise InputError(f"there is no file {path}")
    try:
        found = runpy.run_path(str(path), run_name="user_rules")
    except EconokinError:
        raise
    except Exception as error:  # Anything can go wrong in a user's own file.
        raise InputError(f"{path} could not be run: {type(error).__name__}: {error}") from error
    model = found.get(name)
    if not (isinstance(model, type) and issubclass(model, Exchange)):
        raise InputError(f"{path} has no function {name} with @ek.rule above it")
    return model
