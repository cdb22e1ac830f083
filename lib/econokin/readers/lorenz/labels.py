"""Row labels such as "D1", "0-10%" and "Bottom 50%" to slices of the population."""

import re
import unicodedata

from econokin.readers.lorenz import words

Slice = tuple[float, float]  # from and to, in percent of the population, poorest first

_NUMBER = r"(\d+(?:\.\d+)?)"
_POOR = r"bottom|lowest|lower|poorest|pobres?|pauvres|inferior(?:es)?|unterste\w*|armste\w*"
_RICH = r"top|highest|upper|richest|wealthiest|ric[oa]s?|riches|superior(?:es)?|oberste\w*"
_BETWEEN = r"next|middle|seguintes|siguientes|intermediarios|meio"
_ORDINALS = (
    "first|primeir[oa]|primero?",
    "second|segund[oa]",
    "third|terceir[oa]|tercero?",
    "fourth|[qc]uart[oa]",
    "fifth|quint[oa]",
    "sixth|sext[oa]",
    "seventh|sep?tim[oa]",
    "eighth|oitav[oa]|octav[oa]",
    "ninth|non[oa]|noven[oa]",
    "tenth|decim[oa]",
)
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x")
_COUNTS = {r"de[cz]il|\bd ?\d": 10, "quintil": 5, "quartil": 4, "ventil": 20, "centil": 100}
_UNITS = r"de[cz]il\w*|decimo|quint\w+|quart\w+|\w*centil\w*|ventil\w*|quantil\w*|tenth|fifth"
_RANK = re.compile(
    rf"(?:(?:{_UNITS}|group|grupo|[dq]) ?)?(\d+)(?:st|nd|rd|th|\.?[oa°e]|\.)?(?: ?(?:{_UNITS}))?"
)


def slices(labels: list[str], header: str) -> list[Slice] | None:
    """The slice that each label names, or None if these are not labels of groups."""
    folded = [_fold(label) for label in labels]
    if len(folded) < 2:
        return None
    found = _spans(folded) or _ranks_and_tails(folded, header) or _ranks(folded, header)
    if found is None or any(not 0 <= low < high <= 100 for low, high in found):
        return None
    return found


def names_a_group(label: str) -> bool:
    """Whether one label, seen alone, looks like that of a group."""
    text = _fold(label)
    ordinal = re.match(rf"(?:{'|'.join(_ORDINALS)}|{_POOR}|{_RICH}|{_BETWEEN})(?![a-z])", text)
    return bool(ordinal or re.match(r"\d+% ", text) or _RANK.fullmatch(text) or _range(text))


def _fold(label: str) -> str:
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", label.casefold()))
    text = re.sub(r"(?<=\d),(?=\d)", ".", text).replace("_", " ")
    text = re.sub(r"^(income|wealth)? ?share( held by| of)?( the)? |^the |\*+$", "", text)
    return " ".join(text.split())


def _range(text: str) -> Slice | None:
    text = re.sub(rf"{_UNITS}|(?<=\d)(st|nd|rd|th)\b|^(mais de|from|de) |[\[\]()]", "", text)
    found = re.fullmatch(rf"p?{_NUMBER} ?%? ?(?:[-–—]|to|ate|a|p) ?p?{_NUMBER} ?%?", text.strip())
    return (float(found[1]), float(found[2])) if found else None


def _ordinal(text: str) -> int | None:
    return next((k for k, word in enumerate(_ORDINALS, 1) if re.match(rf"({word})\b", text)), None)


def _spans(labels: list[str]) -> list[Slice] | None:
    """Labels that state their own size."""
    found: list[Slice] = []
    descending = False
    for text in labels:
        sizes = re.findall(_NUMBER, text)
        size = float(sizes[0]) if len(sizes) == 1 else None
        if span := _range(text):
            found.append(span)
        elif size is None or (re.search(_UNITS + r"|\(", text) and "%" not in text):
            return None
        elif re.search(rf"\b({_POOR}|ate|up to)(?![a-z])", text):
            found.append((0, size))
            descending = False
        elif re.search(rf"\b({_RICH})(?![a-z])", text):
            found.append((100 - size, 100))
            descending = True
        elif (rank := _ordinal(text)) is not None:
            found.append(((rank - 1) * size, rank * size))
        elif found and re.search(rf"\b({_BETWEEN})(?![a-z])", text):
            low, high = found[-1]
            found.append((low - size, low) if descending else (high, high + size))
        else:
            return None
    scale = 100 if max(high for _, high in found) == 1 else 1
    found = [(round(low * scale, 9), round(high * scale, 9)) for low, high in found]
    if all(map(_range, labels)) and max(high for _, high in found) != 100:
        # Brackets of age or of income, unless they are marked as percentages.
        return found if all("%" in text or "p" in text for text in labels) else None
    # Whole percentiles are also written "1-10, 11-20".
    ends = {0.0} | {high for _, high in found}
    if all(low - 1 in ends or low == 0 for low, _ in found) and any(
        low not in ends for low, _ in found
    ):
        return [(max(low - 1, 0), high) for low, high in found]
    return found


def _ranks_and_tails(labels: list[str], header: str) -> list[Slice] | None:
    """A full set of numbered groups, followed by rows such as "Top 1%"."""
    count = len(labels)
    while count and re.fullmatch(rf"({_RICH}|{_POOR}) ?{_NUMBER} ?%", labels[count - 1]):
        count -= 1
    if count == len(labels) or count not in (4, 5, 10, 20):
        return None
    ranks, tails = _ranks(labels[:count], header), _spans(labels[count:])
    if not ranks or not tails or ranks[-1][1] != 100 or ranks[-1] in tails:
        return None
    # "Q1, Q2, Q3, Q4, Top 20%" are five groups.
    return None if tails[0] == (100 - 100 / (count + 1), 100) else ranks + tails


def _ranks(labels: list[str], header: str) -> list[Slice] | None:
    """Labels that number equal groups."""
    bare = all(text.isdecimal() or text in _ROMAN for text in labels)
    if bare and not (words.says(words.GROUP, header) or words.says(words.ANY_GROUP, header)):
        return None
    ranks = [_rank(text, len(labels)) for text in labels]
    if None in ranks:
        return None
    known = [rank for rank in ranks if rank is not None]
    if min(known) == 0:
        known = [rank + 1 for rank in known]
    if bare and max(known) in (100, 101) and len(known) < 90:
        return None  # Cumulative percentages, which are read as numbers.
    said = f"{_fold(header)} {labels[1]}"
    stated = [count for word, count in _COUNTS.items() if re.search(word, said)]
    count = max([*known, *stated[:1]])
    return [(round(100 * (k - 1) / count, 9), round(100 * k / count, 9)) for k in known]


def _rank(text: str, count: int) -> int | None:
    core = re.sub(rf" ?[-–:(]? ?\b(mais |mas )?({_POOR}|{_RICH})\b\)?", "", text).strip()
    if found := _RANK.fullmatch(core):
        return int(found[1])
    if core in _ROMAN:
        return _ROMAN.index(core) + 1
    if re.search(rf"\b({_POOR})\b", text):
        return 1
    if re.search(rf"\b({_RICH})\b", text):
        return count
    if re.match(r"middle\b", text) and count % 2:
        return count // 2 + 1
    return _ordinal(text)
