"""Dates at the precision they were given in, and moments in UTC."""

import re
from datetime import UTC, date, datetime
from functools import lru_cache

from graphsvc.derive.mapping.values.base import BadValue, Node, quoted
from graphsvc.derive.mapping.values.words import any_of
from graphsvc.model.values import Date
from graphsvc.read.parsing import text_of

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {
    spelling: number
    for number, name in enumerate(_MONTHS.split(), 1)
    for spelling in (name, name[:3], name[:4])
}
_FORMS = [
    re.compile(form, re.A)
    for form in (
        r"(?P<y>\d{4})(?:[-/.](?P<m>\d\d?)(?:[-/.](?P<d>\d\d?)"
        r"(?:[t ]\d\d?:.*|z|[+-]\d\d:\d\d)?)?)?",
        r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)(?:t?\d{6}.*)?",
        r"(?P<m>\d\d?)[-/.](?P<y>\d{4})",
        r"(?:(?P<d>\d\d?)[ -])?(?P<m>[a-z]{3,9})\.?,?[ -](?P<y>\d{4})",
        r"(?P<m>[a-z]{3,9})\.? (?P<d>\d\d?),? (?P<y>\d{4})",
    )
]
_DAY_AND_MONTH = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})", re.A)
_YEAR = re.compile(r"(?<![0-9])(?:1[0-9]|20)[0-9]{2}(?![0-9])")
_BUDDHIST_YEAR = re.compile(r"(?:24[4-9]|25\d)\d(?!\d)", re.A)  # as Thailand counts
_NOT_A_DATE = re.compile(rf"(?<![a-z]){any_of('not_dates')}(?![a-z])", re.I)
_ERAS = {
    "令和": 2018,
    "平成": 1988,
    "昭和": 1925,
    "民國": 1911,
    "民国": 1911,
}  # Japan's and Taiwan's
_ERA = re.compile(rf"({'|'.join(_ERAS)}) ?(\d{{1,3}}|元) ?年")
_LAST_YEAR = 2099


def calendar_date(node: Node) -> Date | None:
    """A date of publication: a time of day is dropped, and the year must be believable."""
    value = text_of(node)
    if _NOT_A_DATE.search(value):
        return None
    if _BUDDHIST_YEAR.match(value):
        value = f"{int(value[:4]) - 543}{value[4:]}"
    if era := _ERA.match(value):
        value = str(_ERAS[era[1]] + int(era[2].replace("元", "1")))
    found = _date(value) if value else None
    if found and found.year > _LAST_YEAR:
        raise BadValue(f"{quoted(value)} is not a believable date")
    return found


def from_islamic(year: int) -> int:
    """The year in which most of a year of the Hijra falls."""
    return round(year * 0.970224 + 621.5774)


def timestamp(node: Node) -> Date | None:
    """A moment, taken as UTC if it names no zone; or a date, if that is all there is."""
    value = text_of(node)
    if len(value) > len("YYYY-MM-DD") and value[10] in "Tt ":
        try:
            moment = datetime.fromisoformat(value.upper())
            moment = moment.astimezone(UTC) if moment.tzinfo else moment
            if moment.year >= 1000:
                return Date(moment.isoformat()[:19] + "Z")
        except (ValueError, OverflowError):
            pass
    return _date(value) if value else None


@lru_cache(maxsize=64)
def sortable(value: str) -> str:
    """A timestamp in a form that sorts as text; empty if it cannot be read."""
    try:
        moment = timestamp(value)
    except BadValue:
        return ""
    return moment.sortable if moment else ""


def _date(value: str) -> Date:
    for form in _FORMS:
        if found := form.fullmatch(value.lower()):
            parts = found.groupdict()
            month = _MONTH_NUMBERS.get(parts["m"], parts["m"])
            if exact := _assemble(parts["y"], month, parts.get("d")):
                return exact
    problem = f"{quoted(value)} is not a date such as 2009, 2009-02 or 2009-02-26"
    if found := _DAY_AND_MONTH.fullmatch(value):
        first, second, year = found.groups()
        readings = {_assemble(year, first, second), _assemble(year, second, first)} - {None}
        if len(readings) == 1 and (only := readings.pop()):
            return only
        if readings:
            problem = f"{quoted(value)} could be day-month or month-day; write it as YYYY-MM-DD"
    if year_in_text := _YEAR.search(value):
        raise BadValue(f"{problem}; kept the year", Date(year_in_text[0]))
    raise BadValue(problem)


def _assemble(year: str, month: str | int | None, day: str | None) -> Date | None:
    try:
        numbers = [int(part) for part in (year, month, day) if part is not None]
        while len(numbers) > 1 and numbers[-1] == 0:  # 2009-00-00 is a database's way to say 2009
            numbers.pop()
        whole = date(*[*numbers, 1, 1][:3])
    except ValueError:
        return None
    return Date(whole.isoformat()[: 1 + 3 * len(numbers)]) if whole.year >= 1000 else None
