"""Numbers as people write them: ``R$ 1.234,56``, ``(2,500)``, ``12.5 %``.

Everything works on whole Arrow arrays, so ten million cells take seconds.
"""

from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Cells: TypeAlias = pa.Array | pa.ChunkedArray

# What agencies and statistics packages print where there is no value, in lower case.
MISSING = (
    *("", "-", "--", "–", "—", ".", "..", "...", "…", ":", "?", "*", "x", "(x)", "(d)"),
    *("na", "n/a", "n.a.", "(na)", "<na>", "#n/a", "#n/d", "n/d", "nd", "n.d."),
    *("nan", "null", "none", "missing", "\\n"),
)

_SPACES = " \u00a0\u202f\u2009"
_GROUPERS = _SPACES + "'’"
_MINUS = "-−–"
_SYMBOLS = "$€£¥₹₩₽₺₪₱₦"
# A closed list, because any three letters would make a number of the code "AGO1".
_CODES = "USD|EUR|GBP|BRL|JPY|CNY|INR|CHF|CAD|AUD|MXN|ARS|ZAR|SEK|NOK|DKK|PLN|kr|zł|Kč"
_CURRENCY = f"(?:[A-Z]{{0,3}}[{_SYMBOLS}]|{_CODES})"
_AROUND = f"{_SPACES}{_MINUS}{_SYMBOLS}+()%ABCDEFGHIJKLMNOPQRSTUVWXYZkrzłč"


def _pattern(point: str, group: str) -> str:
    """A number with this decimal mark and this thousands mark."""
    mark, gap = f"[{group}{_GROUPERS}]", f"[{_SPACES}]*"
    lakhs = rf"[1-9]\d?(?:{mark}\d\d)+{mark}\d{{3}}"
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:{mark}\d{{3}})+|{lakhs})"
    digits = rf"(?:{whole}(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][-+]?\d+)?"
    before, after = f"(?:{_CURRENCY}{gap})?", f"(?:{gap}(?:%|{_CURRENCY}))?"
    sign = f"(?:[{_MINUS}+]{gap})?"
    forms = (
        f"{sign}{before}{digits}{after}",
        f"{before}{sign}{digits}{after}",
        f"{before}{digits}[{_MINUS}]{after}",
        rf"{before}\({gap}{before}{digits}{after}{gap}\){after}",
    )
    return f"^(?:{'|'.join(forms)})$"


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_NEGATIVE = rf"(?:^|[^eE])[{_MINUS}]|\("
_DOUBTFUL = r"^[^\d.,]*[1-9]\d{0,2}[.,]\d{3}[^\d.,]*$"


def _matches(cells: Cells, pattern: str) -> NDArray[np.bool_]:
    return np.array(pc.match_substring_regex(cells, pattern), dtype=bool)


def is_number(cells: Cells) -> NDArray[np.bool_]:
    """Which cells are numbers under either decimal mark."""
    return _matches(cells, f"{_NUMBER['.']}|{_NUMBER[',']}")


def is_missing(cells: Cells) -> NDArray[np.bool_]:
    """Which cells are empty or say that there is no value."""
    return np.array(pc.is_in(pc.utf8_lower(cells), pa.array(MISSING)), dtype=bool)


def is_doubtful(cells: Cells) -> NDArray[np.bool_]:
    """Which cells are like 1.234: a little over one, or over a thousand."""
    return _matches(cells, _DOUBTFUL) & is_number(cells)


def look_grouped(cells: Cells) -> bool:
    """Whether, in a column with no other marks, those of cells like 1.234 must part thousands.

    Money is not printed to three decimals. And a format that pads 12.500 would not leave 950
    bare, which counts as proof once there are enough cells to show a format.
    """
    doubtful = cells.filter(is_doubtful(cells))
    if _matches(doubtful, _CURRENCY).all():
        return True
    padded = len(doubtful) >= 10 and _matches(doubtful, r"0\D*$").any()
    bare = _matches(cells, r"^[1-9]\d\d$").any() and not _matches(cells, r"\d{4}").any()
    return bool(padded and bare)


def has_marks(cells: Cells) -> bool:
    """Whether any cell has a point or a comma."""
    return bool(_matches(cells, "[.,]").any())


def marks_shown(cells: Cells) -> set[str]:
    """The decimal marks that some cell proves, as 0.5 and 1,234,567 both prove the point."""
    point, comma = _matches(cells, _NUMBER["."]), _matches(cells, _NUMBER[","])
    proofs = {".": point & ~comma, ",": comma & ~point}
    return {mark for mark, proof in proofs.items() if proof.any()}


def parse(cells: Cells, decimal: str) -> NDArray[np.float64]:
    """The value of each cell, or NaN. A percent sign is dropped: 12% gives 12."""
    chunks = cells.chunks if isinstance(cells, pa.ChunkedArray) else [cells]
    values = np.concatenate([np.empty(0), *(_parse_chunk(chunk, decimal) for chunk in chunks)])
    values[np.isinf(values)] = np.nan
    return values


def _parse_chunk(cells: pa.Array, decimal: str) -> NDArray[np.float64]:
    if decimal == "." or not pc.any(pc.match_substring(cells, ".")).as_py():
        try:
            bare = cells if decimal == "." else pc.replace_substring(cells, ",", ".")
            return np.asarray(pc.cast(bare, pa.float64()))
        except pa.ArrowInvalid:
            pass  # Not all plain, so go the long way round.
    valid = _matches(cells, _NUMBER[decimal])
    numbers = cells.filter(valid)
    digits = pc.utf8_trim(numbers, _AROUND)
    digits = pc.replace_substring(digits, "," if decimal == "." else ".", "")
    if _matches(digits, f"[{_GROUPERS}]").any():
        digits = pc.replace_substring_regex(digits, f"[{_GROUPERS}]", "")
    sizes = np.asarray(pc.cast(pc.replace_substring(digits, ",", "."), pa.float64()))
    values = np.full(len(cells), np.nan)
    values[valid] = np.where(_matches(numbers, _NEGATIVE), -sizes, sizes)
    return values
