"""How the library compiles: Numba, without the GIL, with a disk cache that cannot go stale.

Numba checks only the file that defines a function, so a cached kernel would keep the old code
of a helper from another file. Cache files are named after the function's qualified name, so we
append to that name a digest of the file and of everything compiled that the file can see.

There is no fastmath: reordered sums and fused multiplies would make results depend on the
processor.
"""

import hashlib
from collections.abc import Callable, Iterator
from functools import lru_cache
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import numba
from numba.extending import is_jitted


def kernel(function: Callable[..., Any], *, cache: bool = True, **options: Any) -> Any:
    """Compile `function` on its first call, and keep the machine code on disk where possible."""
    options = {"nogil": True, "error_model": "numpy", **options}
    signature = options.pop("signature", None)
    if cache:
        seen = [_source(function.__code__.co_filename), *_visible(function.__globals__)]
        function.__qualname__ += "_" + hashlib.sha256("\n".join(seen).encode()).hexdigest()[:12]
    try:
        compiled = numba.njit(cache=cache, **options)(function)
    except RuntimeError:  # No folder is writable: compile in every process instead.
        compiled = numba.njit(**options)(function)
    if signature is not None:
        compiled.compile(signature)
        compiled.disable_compile()
    return compiled


def inline(function: Callable[..., Any], *, cache: bool = True) -> Any:
    """A kernel that is merged into its callers."""
    return kernel(function, cache=cache, forceinline=True)


def specialise(template: Callable[..., Any], signature: Any, *, cache: bool, **names: Any) -> Any:
    """Compile a copy of `template` with some of its globals replaced.

    A closure would do the same, but Numba cannot find its code on disk again.
    """
    copy = FunctionType(template.__code__, {**template.__globals__, **names})
    return kernel(copy, cache=cache, signature=signature)


@lru_cache
def _source(file: str) -> str:
    path = Path(file)
    return path.read_text(encoding="utf-8") if path.is_file() else ""


def _visible(namespace: dict[str, Any], *, enter_modules: bool = True) -> Iterator[str]:
    for name, value in namespace.items():
        if is_jitted(value):
            yield value.py_func.__qualname__  # Already carries the digest of what it sees.
        elif isinstance(value, int | float) and not name.startswith("__"):
            yield f"{name}={value!r}"
        elif enter_modules and isinstance(value, ModuleType) and _is_ours(value, namespace):
            yield from _visible(vars(value), enter_modules=False)


def _is_ours(module: ModuleType, namespace: dict[str, Any]) -> bool:
    return module.__name__.partition(".")[0] == namespace["__name__"].partition(".")[0]
