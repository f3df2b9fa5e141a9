"""The line in which Open Journal Systems names an article's issue, in any language.

    Journal; LABEL volume LABEL number (year): the issue's title; pages

A journal may leave out any part after its name. The labels are known by their places, so only
one that stands alone has to be in the word lists.
"""

import re
from typing import NamedTuple

from graphsvc.derive.mapping.values.dates import from_islamic
from graphsvc.derive.mapping.values.numbering import Numbering, page_range
from graphsvc.derive.mapping.values.words import any_of

_LABEL = r"[^\s\d;:(),]+(?: [^\s\d;:(),]+)?"
_YEAR = r"(?:1[3-9]|20|25)\d\d"
_NUMBERS = re.compile(
    rf"(?:(?P<first>{_LABEL}) (?P<volume>\d+),? (?P<second>{_LABEL}) (?P<issue>\d[^;:]{{0,30}}?)"
    r"|\D?(?P<volume_first>\d+)\.? ?[^\s\d;:(),]+,? \D?(?P<issue_first>\d[\d/-]*)\.? ?[^\s\d;:(),]+"
    rf"|{any_of('volume')}\.? (?P<known_volume>\d+),? [^\s\d;:(),]+ (?P<word>[^;:]{{1,30}}?)"
    rf"|(?P<only>{_LABEL}) (?P<number>\d[^;:]{{0,30}}?)"
    rf"|(?P<bare_year>{_YEAR}))"
    rf"(?: \((?:{_YEAR} ?[-/\u2013] ?)?(?P<year>{_YEAR})\))?"
    rf"(?:: (?:{any_of('months')}\W+)+(?P<year_of_month>{_YEAR})|: .*)?",
    re.I,
)
_VOLUME, _ISSUE = (re.compile(rf"{any_of(name)}\.?", re.I) for name in ("volume", "issue"))
_PAGES = re.compile(
    r"(?:[^\W\d]{1,4}\.? ?)??([a-z]{0,2}\d+(?: ?- ?\w+)?|[ivxlc]+(?:-[ivxlc]+)?)", re.I
)
_OTHER_DIGIT = re.compile(r"(?![0-9])\d")
_LONGEST = 1000


class Issue(NamedTuple):
    journal: str
    numbering: Numbering
    year: int  # 0 if it is not given; of two years, the later


def issue_in(text: str, is_from_ojs: bool) -> Issue | None:
    """Unless the record is known to be from OJS, the line must have both numbers and a year."""
    journal, semicolon, rest = text[:_LONGEST].partition("; ")
    if not semicolon:
        return None
    named, _, last = _OTHER_DIGIT.sub(lambda digit: str(int(digit[0])), rest).rpartition("; ")
    pages = _PAGES.fullmatch(last) if named else None
    found = _NUMBERS.fullmatch((named or last).partition("; ")[0])
    parts = found.groupdict("") if found else dict.fromkeys(_NUMBERS.groupindex, "")
    if not (
        is_from_ojs or ((parts["issue"] or parts["issue_first"]) and parts["year"])
    ) or _ISSUE.fullmatch(parts["first"]):
        return None
    volume = parts["volume"] or parts["known_volume"] or parts["volume_first"]
    issue = parts["issue"] or parts["word"] or parts["issue_first"]
    if _VOLUME.fullmatch(parts["only"]):
        volume = parts["number"]
    elif _ISSUE.fullmatch(parts["only"]) or parts["year"]:
        issue = issue or parts["number"]
    year = int(parts["year"] or parts["bare_year"] or parts["year_of_month"] or 0)
    numbering = Numbering(volume, issue, *page_range(pages[1] if pages else ""), bool(year), True)
    return Issue(journal, numbering, _in_our_calendar(year))


def _in_our_calendar(year: int) -> int:
    """Journals are recent, so the Thai, Persian and Islamic years do not overlap."""
    if year > 2400:
        return year - 543
    if 1300 < year < 1500:
        return year + 621 if year < 1415 else from_islamic(year)
    return year
