"""The line in which Open Journal Systems names an article's issue, in any language.

    Journal; LABEL volume LABEL number (year): the issue's title; pages

A journal may leave out any part after its name. The labels are known by their places, so only
one that stands alone has to be in the word lists.
"""

import re
from typing import NamedTuple

from graphsvc.derive.mapping.values.numbering import Numbering, page_range
from graphsvc.derive.mapping.values.words import any_of

_LABEL = r"[^\s\d;:(),]+(?: [^\s\d;:(),]+)?"
_YEAR = r"(?:1[3-9]|20|25)\d\d"
_NUMBERS = re.compile(
    rf"(?:(?P<first>{_LABEL}) (?P<volume>\d+),? (?P<second>{_LABEL}) (?P<issue>\d[^;:]{{0,30}}?)"
    rf"|{any_of('volume')}\.? (?P<known_volume>\d+),? [^\s\d;:(),]+ (?P<word>[^;:]{{1,30}}?)"
    rf"|(?P<only>{_LABEL}) (?P<number>\d[^;:]{{0,30}}?)"
    rf"|(?P<bare_year>{_YEAR}))"
    rf"(?: \((?P<year>{_YEAR})\))?(?:: .*)?",
    re.I,
)
_VOLUME, _ISSUE = (re.compile(rf"{any_of(name)}\.?", re.I) for name in ("volume", "issue"))
_PAGES = re.compile(
    r"(?:[^\W\d]{1,4}\.? ?)??([a-z]{0,2}\d+(?: ?- ?\w+)?|[ivxlc]+(?:-[ivxlc]+)?)", re.I
)
_LONGEST = 1000


class Issue(NamedTuple):
    journal: str
    numbering: Numbering
    year: int  # 0 if it is not given, or is in another calendar


def issue_in(text: str, is_from_ojs: bool) -> Issue | None:
    """Unless the record is known to be from OJS, the line must have both numbers and a year."""
    journal, semicolon, rest = text[:_LONGEST].partition("; ")
    if not semicolon:
        return None
    named, _, last = rest.rpartition("; ")
    pages = _PAGES.fullmatch(last) if named else None
    found = _NUMBERS.fullmatch((named or last).partition("; ")[0])
    parts = found.groupdict("") if found else dict.fromkeys(_NUMBERS.groupindex, "")
    if not (is_from_ojs or (parts["issue"] and parts["year"])) or _ISSUE.fullmatch(parts["first"]):
        return None
    volume, issue = parts["volume"] or parts["known_volume"], parts["issue"] or parts["word"]
    if _VOLUME.fullmatch(parts["only"]):
        volume = parts["number"]
    elif _ISSUE.fullmatch(parts["only"]) or parts["year"]:
        issue = issue or parts["number"]
    year = int(parts["year"] or parts["bare_year"] or 0)
    numbering = Numbering(volume, issue, *page_range(pages[1] if pages else ""), bool(year), True)
    return Issue(journal, numbering, year if 1600 < year < 2100 else 0)
