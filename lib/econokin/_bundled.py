"""Where the book's sources and data are: a checkout, a class copy or the installed wheel."""

from pathlib import Path

from econokin.errors import InputError

_PACKAGE = Path(__file__).resolve().parent


def shipped_root() -> Path:
    """The copy that came with the library."""
    in_wheel = _PACKAGE / "_book"
    return in_wheel if in_wheel.is_dir() else _PACKAGE.parents[1]


def project_root() -> Path:
    """The nearest copy at or above the working folder, so that a reader's edits count."""
    here = Path.cwd().resolve()
    for folder in (here, *here.parents):
        if (folder / "data" / "claims").is_dir() and (folder / "chapters").is_dir():
            return folder
    return shipped_root()


def data_file(name: str) -> Path:
    path = project_root() / "data" / name
    if not path.is_file():
        raise InputError(f"the book's data folder has no file {name} (looked in {path.parent})")
    return path
