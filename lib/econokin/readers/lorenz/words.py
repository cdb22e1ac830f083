"""What headers and row labels tend to say, in English, Portuguese, Spanish, French and German.

Each pattern is searched in text that `plain` has folded to lower-case words.
"""

import re

from econokin.readers.table import plain


def _words(alternatives: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(alternatives.split())})\b")


AMOUNT = _words(
    r"\w*incomes? \w*wealth \w*worth wages? salar\w+ earnings expenditures? amounts? "
    r"consumption consumo "
    r"values? rendas? rendimentos? riqueza patrimonio valor ingresos? revenus? \w*einkommen "
    r"\w*vermogen"
)
SHARE = _words(
    r"shares? percent percentage pct proportion fraction participac\w+ parcela fracao proporc\w+ "
    r"percentual porcenta\w+ \w*anteil"
)
CUMULATIVE = _words(r"cum cumul\w* acum\w* kumul\w* lorenz")
MEAN = _words(r"mean average avg capita media medio promedio moyen\w* durchschnitt\w*")
TOTAL = _words(r"total aggregate sum massa")
THRESHOLD = _words(r"thresholds? limite?s? cutoff cut bounds? upper lower min max minimum maximum")
WEIGHT = _words(
    r"\w*weights? \w*wgt\d* wt (?:per|hh|pop)wt pesos? ponder\w+ expans\w+ fexp poids \w*gewicht "
    r"freq frequenc\w+ ^count$"
)
MAYBE_WEIGHT = _words(r"^[wn]$ ^households$ ^population$")
POPULATION = _words(r"population populacao poblacion bevolkerung pop")
PEOPLE = _words(
    r"people persons adults households families pessoas domicilios familias personas hogares "
    r"^[pxfn]$"
)
GROUP = _words(r"\w*[dz]e[cz]il\w* decimos? quint\w+ quartil\w* \w*centil\w* ventil\w* quantil\w*")
ANY_GROUP = _words(r"groups? grupos? class classe faixa")
IDENTIFIER = _words(
    r"id hhid pid index unnamed serial rank code codigo ^no$ ^row$ ^year$ ^ano$ ^obs$"
)

# These two are searched in a row's first cell as it stands, by Arrow, ignoring case.
NEVER_DATA = (
    r"^(#\s|(grand |sub[- ]?)?tota(l|ls|is|les)\b|(sum|soma|summe|insgesamt|gesamt)$"
    r"|(sources?|notes?|fontes?|notas?|fuentes?|quelle)\s*\d?\s*:)"
)
SUMMARY = (
    r"^([*©†#]+\s|\*[^*]+$|(all|overall|todos|todas|ensemble|mean|average|median|m[eé]dia|mediana|promedio"
    r"|gini|[ií]ndice|count|sample|observations|sources?|notes?|fonte|exported|generated|page"
    r"|last updated)\b|n\s*[=:])"
)
UNIT = re.compile(
    r"[(\[]\D*[)\]]|[-–%]|[A-Z]{0,3}[$€£¥]|USD|EUR|BRL|GBP|(?i:dollars|euros|reais|per ?cent)"
)
# A cell that was meant to be a number, and so is no header: "#DIV/0!", "about 1200".
SPOILED = re.compile(
    r"^#[A-Z]{2}|^[-+]?(?i:inf|infinity)$|(^|[\s<>~])(?!(19|20)\d\d$)\d([\d.,]{2,}\+?|[\d.,]*k)$"
)


def says(pattern: re.Pattern[str], name: str) -> bool:
    """Whether a header has one of the words. "NetWorth" and "hhIncome" count as two words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).replace("%", " percent ")
    return pattern.search(plain(spaced)) is not None


def is_known(name: str) -> bool:
    kinds = (AMOUNT, SHARE, CUMULATIVE, WEIGHT, POPULATION, GROUP, ANY_GROUP, IDENTIFIER)
    return any(says(kind, name) for kind in kinds)
