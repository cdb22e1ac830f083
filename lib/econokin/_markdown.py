"""Markdown tables in which data stays text."""

import re
from collections.abc import Iterable, Sequence

# As in Pandoc, "$5 and $6" is not maths.
_MATHS = re.compile(r"(\$(?=\S)[^$\n]*?(?<=\S)\$(?!\d))")


def escape(text: object) -> str:
    """Show `text` as it is, on one line, apart from $maths$."""
    parts = _MATHS.split(" ".join(str(text).split()))
    parts[::2] = [re.sub(r"([\\`*_\[\]<>|{}$&])", r"\\\1", part) for part in parts[::2]]
    parts[1::2] = [
        part.replace("|", r"\vert ").replace("<", r"\lt ").replace(">", r"\gt ")
        for part in parts[1::2]
    ]
    return "".join(parts)


def table(header: Sequence[str], rows: Iterable[Sequence[str]], right: Sequence[bool] = ()) -> str:
    """A table of cells that are already Markdown. `right` says which columns hold numbers."""
    rule = ["--:" if aligned else ":--" for aligned in right or [False] * len(header)]
    return "\n".join("| " + " | ".join(row) + " |" for row in (header, rule, *rows))
