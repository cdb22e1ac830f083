"""A working copy of the book for a class. It needs none of the book's tools."""

import itertools
import json
from pathlib import Path

from econokin._bundled import shipped_root
from econokin.errors import InputError

_PARTS = ("chapters", "data", "book", "_config.yml", "_toc.yml")


def write_copy(folder: Path, *, solutions: bool) -> tuple[list[Path], list[Path]]:
    """Return the files written, and those kept because they were there already and differ."""
    contents = dict(_contents(solutions))
    for name in contents:
        if blockers := [path for path in (folder / name).parents if path.is_file()]:
            raise InputError(f"{blockers[0]} is a file, and the copy needs a folder of that name")
    written, kept = [], []
    for name, content in contents.items():
        target = folder / name
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with target.open("xb") as file:  # "x" fails rather than overwrite.
                file.write(content)
            written.append(name)
        except FileExistsError:
            if not target.is_file() or target.read_bytes() != content:
                kept.append(name)
    return written, kept


def _contents(solutions: bool) -> list[tuple[Path, bytes]]:
    root, contents = shipped_root(), []
    for part in _PARTS:
        for file in [root / part, *sorted((root / part).rglob("*"))]:
            name = file.relative_to(root)
            if file.is_file() and not any(piece.startswith((".", "__")) for piece in name.parts):
                strip = not solutions and file.suffix == ".ipynb"
                content = file.read_bytes()
                contents.append((name, _without_solutions(content) if strip else content))
    return contents


def _without_solutions(content: bytes) -> bytes:
    """Each solution gives way to one empty cell for the student's answer."""
    notebook, cells = json.loads(content), []
    groups = itertools.groupby(
        notebook["cells"], lambda cell: "solution" in cell["metadata"].get("tags", [])
    )
    for is_solution, group in groups:
        if is_solution:
            blank = {"cell_type": "code", "execution_count": None, "source": ["# Your answer"]}
            cells.append({**blank, "id": next(group)["id"], "metadata": {}, "outputs": []})
        else:
            cells.extend(group)
    return json.dumps({**notebook, "cells": cells}, indent=1, ensure_ascii=False).encode() + b"\n"
