"""The numbers at the end of a citation: "Vol. 12 No. 3 (2022); 45-67", or "2010;51(9):1021-2"."""

import re
from typing import NamedTuple

from graphsvc.derive.mapping.values.words import any_of

_VOLUME, _ISSUE, _PAGES = map(any_of, ("volume", "issue", "pages"))
_MONTH = rf"{any_of('months')}(?![^\W\d])\.?"
_YEAR = r"(?:1[89]|20)\d\d(?!\d)"
_NUMBER = r"(?:[a-z]{0,2}\d+[a-z]?\d*|(?-i:[IVXLC]{1,7}|[ivxlc]{1,7})\b)"
_RANGE = rf"{_NUMBER}(?: ?- ?{_NUMBER})?"
_AFTER_LABEL = r"\.?:? ?"
_TOKEN = re.compile(
    rf"(?:{_VOLUME}){_AFTER_LABEL}(?P<volume>{_NUMBER}(?:[-/]\d+)?)"
    rf"|(?:{_ISSUE}){_AFTER_LABEL}(?P<issue>{_NUMBER}(?:[-/.]\d+)*)"
    rf"|(?:{_PAGES}){_AFTER_LABEL}(?P<pages>{_RANGE})"
    rf"|(?P<aside>(?:art(?:icle)?\.? ?(?:no|number|id)?|id|part|pt|suppl(?:ement)?)\.?:? ?\w*\d\w*"
    rf"|\d+ ?pp?\b(?!\.? ?\d)|\(R\)|\(\d{{7}}[\dX]\))"
    rf"|(?P<date>{_YEAR}-(?:0\d|1[0-2](?=-\d\d|, [^\W\d]))(?:-\d\d)?\b"
    rf"|{_YEAR},? {_MONTH}(?:[-/]{_MONTH})?(?: \d\d?(?=;))?"
    rf"|(?:\d\d?(?:-\d\d?)?\.? )?{_MONTH}(?:[-/ ]{_MONTH})?"
    rf"(?: \d\d?(?:-\d\d?)?(?=[,;]| {_YEAR}))?(?:,? ?{_YEAR})?|year:? ?{_YEAR}"
    rf"|[(\[](?:[^\W\d]+\.? ?-?|\d\d?,? ){{0,4}}{_YEAR}(?:[-/]\d+)*(?:,? [^\W\d]+)? ?[)\]])"
    rf"|\((?:(?:{_ISSUE}){_AFTER_LABEL})?(?P<bracketed>[^()]{{0,12}}\d[^()]{{0,12}})\)"
    rf"|(?P<bare>(?=[a-z]{{0,2}}\d){_RANGE}(?:\.\d\d?(?:-\d\d?)?\b)?)(?![^\W\d])",
    re.I,
)
_SEPARATOR = re.compile(r"[\s,.;:/-]*")
_IS_YEAR = re.compile(_YEAR)
_MOST_TOKENS = 12
_MOST_ISSUES = 24  # in a year; a lone number up to this may be an issue as well as a page

# Matches where a citation's volume, issue, pages or date may begin.
START = re.compile(
    rf"(?<![^\W\d])(?:(?:{_VOLUME}|{_ISSUE}|{_PAGES}){_AFTER_LABEL}{_NUMBER}|{_MONTH},? ?\d)"
    r"|[(\[](?=[^()]*\d)|(?<!\d)(?<!\d[-/])\d",
    re.I,
)


class Numbering(NamedTuple):
    volume: str = ""
    issue: str = ""
    first_page: str = ""
    last_page: str = ""
    is_dated: bool = False
    is_labelled: bool = False  # a word says which is the volume or the issue
    rest: str = ""  # what follows the numbers


def numbering(text: str) -> Numbering:
    """Parse as much volume, issue, page and date numbering as `text` starts with."""
    tokens, at = list[tuple[str, str]](), _skip(text, 0)
    while len(tokens) < _MOST_TOKENS and (token := _TOKEN.match(text, at)):
        tokens.append((token.lastgroup or "", token[token.lastgroup or 0]))
        at = _skip(text, token.end())
    if len(tokens) > 2 and tokens[-1][0] == "bracketed" and "-" in tokens[-2][1]:
        tokens.pop()  # in "307-319(13)" it is the number of pages
    named = dict(reversed(tokens))
    bare = [value for kind, value in tokens if kind == "bare"]
    year = "" if "date" in named else _year_among(tokens)
    if year:
        bare.remove(year)
    volume, pages = named.get("volume", ""), named.get("pages", "")
    issue = named.get("issue") or named.get("bracketed", "").strip()
    if not volume and bare and ("-" not in bare[0].partition(".")[0] or len(bare) > 1 or pages):
        volume, _, after_stop = bare.pop(0).partition(".")  # "47.6" in the style of the MLA
        issue = issue or after_stop
    if not issue and bare and (len(bare) > 1 or pages) and len(bare[0]) <= len("11-12"):
        issue = bare.pop(0)
    if not pages and bare and (issue or not bare[-1].isdigit() or int(bare[-1]) > _MOST_ISSUES):
        pages = next((value for value in bare if "-" in value), bare[0])
    is_labelled = "volume" in named or "issue" in named
    return Numbering(
        volume, issue, *page_range(pages), bool(year) or "date" in named, is_labelled, text[at:]
    )


def page_range(pages: str) -> tuple[str, str]:
    """The first page and the last. "157-63" ends on page 163."""
    first, _, last = (page.strip() for page in re.sub("[‐-―−-]+", "-", pages).partition("-"))
    if first.isdigit() and last.isdigit() and len(last) < len(first):
        last = first[: -len(last)] + last
    return first, last


def _year_among(tokens: list[tuple[str, str]]) -> str:
    """The unlabelled number that is the year, usually the first or last token; or "".

    In "Copeia 2012(4)" the year is also the volume, so it is left to be read as that.
    """
    kinds = [kind for kind, _ in tokens]
    for place in (0, len(tokens) - 1) if tokens else ():
        kind, value = tokens[place]
        if kind == "bare" and _IS_YEAR.fullmatch(value) and kinds[place + 1 :][:1] != ["bracketed"]:
            is_page = place > 0 and kinds[place - 1] == "bracketed"
            return "" if is_page else value
    later = (value for kind, value in tokens[1:] if kind == "bare" and _IS_YEAR.fullmatch(value))
    return next(later, "")


def _skip(text: str, at: int) -> int:
    found = _SEPARATOR.match(text, at)
    return found.end() if found else at
