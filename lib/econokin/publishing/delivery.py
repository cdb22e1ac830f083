"""Put a finished build into the output folder, touching only files that a build wrote."""

import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from econokin.publishing.notebooks import BuildError
from econokin.publishing.rendering import copy

MANIFEST = ".econokin-files.json"


def check_free(out: Path, names: Iterable[str]) -> None:
    """Refuse if writing these files would replace something that is not ours."""
    ours = _written(out)
    for name in names:
        target = out / name
        blockers = [path for path in target.parents if path.is_file()]
        if target.is_symlink() or target.is_dir() or (target.exists() and name not in ours):
            blockers.append(target)
        if blockers:
            raise BuildError(
                f"{blockers[0]} is in the way, and no build wrote it: move it, or choose "
                "another --out"
            )


def deliver(out: Path, files: dict[str, Path]) -> None:
    """Write `files`, given by their names under `out`, and remove the last build's leftovers."""
    check_free(out, files)
    before = _written(out)
    _note(out, before | files.keys())  # First, so that an interrupted copy is still known as ours.
    for name, file in files.items():
        copy(file, out / name)
    for name in before - files.keys():
        if (out / name).is_file() and (out / name).resolve().is_relative_to(out.resolve()):
            (out / name).unlink()
            with suppress(OSError):  # The folder stays if anything else is in it.
                (out / name).parent.rmdir()
    _note(out, files)


def _written(out: Path) -> set[str]:
    if not (out / MANIFEST).is_file():
        return set()
    try:
        return set(map(str, json.loads((out / MANIFEST).read_text(encoding="utf-8"))["files"]))
    except (ValueError, KeyError, TypeError) as error:
        raise BuildError(f"{out / MANIFEST} is damaged: choose another --out") from error


def _note(out: Path, names: Iterable[str]) -> None:
    out.mkdir(parents=True, exist_ok=True)
    draft = out / f"{MANIFEST}.new"
    draft.write_text(json.dumps({"format": 1, "files": sorted(names)}), encoding="utf-8")
    draft.replace(out / MANIFEST)
