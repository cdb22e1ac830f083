"""A digest that changes whenever a user's function, or a value, would give other results."""

import dataclasses
import functools
import hashlib
import pickle
import sys
from collections.abc import Iterator, Mapping
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np
import pandas as pd

from econokin.errors import InputError


def fingerprint(value: Any) -> str:
    """Digest a value. For a function: its code, defaults, closure and the globals it uses.

    Comments, file names and line numbers do not count. Code of installed packages counts by
    its name alone.
    """
    return hashlib.sha256("\0".join(_describe(value, ())).encode()).hexdigest()


def names_used(code: CodeType) -> set[str]:
    """Global and attribute names in `code` and in the functions nested in it."""
    nested = (names_used(c) for c in code.co_consts if isinstance(c, CodeType))
    return set(code.co_names).union(*nested)


def _describe(value: Any, parents: tuple[int, ...]) -> Iterator[str]:
    value = getattr(value, "py_func", value)  # A compiled function is its Python source.
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, int | float | complex | str | bytes | range):
        yield repr(value)
    elif id(value) in parents:
        yield "cycle"
    elif isinstance(value, ModuleType):
        yield value.__name__
    elif isinstance(value, FunctionType | type | np.ufunc) and _is_installed(value):
        yield f"{getattr(value, '__module__', 'numpy')}.{value.__name__}"
    elif isinstance(value, np.ndarray) and value.dtype != object:
        yield f"{value.dtype}{value.shape}{hashlib.sha256(value.tobytes()).hexdigest()}"
    else:
        yield f"{type(value).__name__}("
        for part in _parts(value):
            yield from _describe(part, (*parents, id(value)))
        yield ")"


def _parts(value: Any) -> list[Any]:
    if isinstance(value, FunctionType):
        return _function_parts(value)
    if isinstance(value, CodeType):
        return [value.co_code, value.co_names, value.co_consts, value.co_argcount]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, staticmethod | classmethod):
        return [value.__func__]
    if isinstance(value, property):
        return [value.fget]
    if isinstance(value, type):
        own = {k: v for k, v in vars(value).items() if k == "__call__" or not k.startswith("__")}
        return [value.__name__, value.__bases__, {k: own[k] for k in own if k != "_abc_impl"}]
    if dataclasses.is_dataclass(value):
        return [type(value), {f.name: getattr(value, f.name) for f in dataclasses.fields(value)}]
    if isinstance(value, pd.DataFrame):
        return [list(value.columns), list(value.index), value.to_numpy().tolist()]
    if isinstance(value, pd.Series):
        return [list(value.index), value.tolist()]
    if isinstance(value, Mapping):
        return sorted(value.items(), key=lambda item: repr(item[0]))
    if isinstance(value, set | frozenset):
        return sorted(value, key=repr)
    if isinstance(value, list | tuple | np.ndarray):
        return list(value)
    if not _is_installed(type(value)) and hasattr(value, "__dict__"):
        return [type(value), vars(value)]
    try:
        return [pickle.dumps(value, protocol=5)]
    except (pickle.PicklingError, TypeError, AttributeError) as error:
        raise InputError(f"cannot tell whether {value!r} changes between runs: {error}") from error


def _function_parts(function: FunctionType) -> list[Any]:
    names = names_used(function.__code__)
    used = {name: function.__globals__[name] for name in names & function.__globals__.keys()}
    for name, module in list(used.items()):
        if isinstance(module, ModuleType) and not _is_installed(module):
            used[name] = {key: vars(module)[key] for key in names & vars(module).keys()}
    closure = [cell.cell_contents for cell in function.__closure__ or ()]
    return [function.__code__, function.__defaults__, function.__kwdefaults__, closure, used]


def _is_installed(thing: Any) -> bool:
    if isinstance(thing, np.ufunc):
        return True
    if "<locals>" in getattr(thing, "__qualname__", ""):
        return False  # Made at run time, so its name does not say what it closes over.
    name = thing.__name__ if isinstance(thing, ModuleType) else thing.__module__ or ""
    package = name.partition(".")[0]
    file = getattr(sys.modules.get(package), "__file__", None) or ""
    return package in {"econokin", *sys.stdlib_module_names} or "-packages" in file
