"""JEL codes that stand among plain keywords, where "B12" may as well be a vitamin."""

import re

from graphsvc.derive.mapping.values.subjects import JEL
from graphsvc.model.values import Subject, Term, Text

_CODE = r"(?:A[1-3]|B[0-5]|[CDJLN]\d|E[0-7]|F[0-6]|[GMOPQR][0-5]|H[0-8]|[IZ][0-3]|K[0-4]|Y[1-9])\d?"
_CODES = re.compile(rf"({_CODE}(?:[;,] ?{_CODE})*)(?:(?: ?[-–:] ?| (?=[A-Z]))\D.*)?", re.A)
_ECONOMICS = re.compile(
    r"\bjel\b|ddc:33\d|econom|économ|ekonom|wirtschaft|financ|monetar|\bbank|\btrade\b|fiscal|\btax"
    r"|labou?r (?:market|supply)|\bwages?\b|employment|inflation|\bmarkets?\b|\bprices?\b|\bincome"
    r"|interest rate|\bmoney\b|\bfirms?\b|poverty|business",
    re.I,
)
_LIFE_SCIENCES = re.compile(
    r"vitamin|protein|\bgenes?\b|\bcells?\b|disease|patient|clinical|\bicd|diabet|cancer|virus"
    r"|receptor|\bacids?\b|an[ae]+mia|cobalamin|folate|galax|fulleren",
    re.I,
)


def with_jel_codes(keywords: list[Subject], titles: list[str], genre: Term) -> list[Subject]:
    """Turn keywords into JEL codes if the record is about economics or lists several codes.

    `titles` are the item's own, and those of its journal or series.
    """
    coded = {
        k: found[1] for k in keywords if not k.scheme and (found := _CODES.fullmatch(k.label.value))
    }
    if not coded:
        return keywords
    codes = {keyword: re.findall(r"\w+", listed) for keyword, listed in coded.items()}
    words = " ".join([*titles, *(f"{k.scheme}:{k.label.value}" for k in keywords)])
    letters = {code[0] for listed in codes.values() for code in listed if len(code) == len("E52")}
    signs = len(set(_ECONOMICS.findall(words.lower()))) + any(k.scheme == JEL for k in keywords)
    signs += (genre.key == "workingPaper") + (len(letters) > 1)
    if signs <= (2 if _LIFE_SCIENCES.search(words) else 0):
        return keywords
    return [
        subject
        for keyword in keywords
        for subject in [Subject(Text(code), JEL, code) for code in codes.get(keyword, ())]
        or [keyword]
    ]
