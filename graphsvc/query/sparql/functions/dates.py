"""The values of xsd:dateTime, xsd:date, xsd:gYearMonth and xsd:gYear."""

import re
from datetime import datetime, timedelta
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from pyoxigraph import Literal

from graphsvc.query.sparql.functions.terms import Term
from graphsvc.store.tables.terms import XSD

DATE_TIME = f"{XSD}dateTime"
_YEAR = r"(?P<year>-?(?:[1-9][0-9]{4,14}|[0-9]{4}))"
_MONTH, _DAY = r"-(?P<month>[0-9]{2})", r"-(?P<day>[0-9]{2})"
_TIME = r"T(?P<hours>[0-9]{2}):(?P<minutes>[0-5][0-9]):(?P<seconds>[0-5][0-9](?:\.[0-9]{1,99})?)"
_ZONE = r"(?P<zone>Z|[+-](?:(?:0[0-9]|1[0-3]):[0-5][0-9]|14:00))"
_SPELLINGS = {
    f"{XSD}gYear": f"{_YEAR}{_ZONE}?",
    f"{XSD}gYearMonth": f"{_YEAR}{_MONTH}{_ZONE}?",
    f"{XSD}date": f"{_YEAR}{_MONTH}{_DAY}{_ZONE}?",
    DATE_TIME: f"{_YEAR}{_MONTH}{_DAY}{_TIME}{_ZONE}?",
    f"{XSD}dateTimeStamp": f"{_YEAR}{_MONTH}{_DAY}{_TIME}{_ZONE}",
}
_CYCLE_YEARS, _CYCLE_SECONDS = 400, 146_097 * 86_400  # the calendar repeats itself after that
_EPOCH = datetime.fromisoformat("2000-01-01")
_ANY_ZONE = 14 * 3600  # seconds
FIELDS = "YEAR", "MONTH", "DAY", "HOURS", "MINUTES", "SECONDS"
_EARLIEST = "0", "1", "1", "0", "0", "0"  # what stands in for each field that a date lacks
_DURATION = re.compile(
    r"-?P(?:([0-9]{1,20})Y)?(?:([0-9]{1,20})M)?(?:([0-9]{1,20})D)?"
    r"(?:T(?:([0-9]{1,20})H)?(?:([0-9]{1,20})M)?(?:([0-9]{1,20}(?:\.[0-9]{1,99})?)S)?)?"
)
_SECONDS_IN = _CYCLE_SECONDS // 400, _CYCLE_SECONDS // 4800, 86_400, 3600, 60, 1
DURATIONS = {XSD + name for name in ("duration", "dayTimeDuration", "yearMonthDuration")}


class Moment(NamedTuple):
    datatype: str
    fields: tuple[int | Fraction, ...]  # as many of FIELDS as the datatype has, in its own zone
    zone: str  # as it was written; empty if it has none
    instant: Fraction  # when it starts, in seconds from the year 2000, taking no zone as UTC

    def difference(self, other: "Moment") -> Fraction | None:
        """How much later it is. None for two dates whose order depends on a missing zone.

        XPath gives a dateTime without a zone the processor's own zone, which here is UTC.
        """
        seconds = self.instant - other.instant
        is_open = self.datatype != DATE_TIME and bool(self.zone) != bool(other.zone)
        return None if is_open and abs(seconds) <= _ANY_ZONE else seconds

    def sorting_text(self) -> str:
        """A text that sorts by time, and that puts a year before the dates in it."""
        cycles, seconds = divmod(self.instant, _CYCLE_SECONDS)
        time = _EPOCH + timedelta(seconds=int(seconds))
        if not 0 <= (year := time.year + cycles * _CYCLE_YEARS) <= 9999:
            return "" if year < 0 else "\U0010ffff"
        text = f"{year:04}{time:-%m-%dT%H:%M:%S}"
        return text.removesuffix("T00:00:00").removesuffix("-01").removesuffix("-01")


def moment_of(term: Term) -> Moment | None:
    """The value of a well-formed date, and None for any other term."""
    if isinstance(term, Literal) and (datatype := term.datatype.value) in _SPELLINGS:
        return _moment(term.value, datatype)
    return None


def length_of(term: Literal) -> Fraction | None:
    """A duration in seconds, with months of average length. None for any other literal."""
    if term.datatype.value not in DURATIONS or not (found := _DURATION.fullmatch(term.value)):
        return None
    parts = zip(map(Fraction, found.groups("0")), _SECONDS_IN, strict=True)
    seconds = sum((count * unit for count, unit in parts), Fraction())
    return -seconds if term.value.startswith("-") else seconds


def in_utc(term: Term) -> Term:
    """A dateTime that has no zone is given UTC. Any other term stays as it is."""
    moment = moment_of(term)
    if isinstance(term, Literal) and moment and moment.datatype == DATE_TIME and not moment.zone:
        return Literal(f"{term.value}Z", datatype=term.datatype)
    return term


@lru_cache(maxsize=1024)
def _moment(text: str, datatype: str) -> Moment | None:
    if not (found := re.fullmatch(_SPELLINGS[datatype], text)):
        return None
    *given, zone = found.groups("")
    written = [*given, *_EARLIEST[len(given) :]]
    year, month, day, hours, minutes = map(int, written[:5])
    seconds = Fraction(written[5])
    if hours > 24 or (hours == 24 and (minutes or seconds)):
        return None
    cycles, year = divmod(year - _EPOCH.year, _CYCLE_YEARS)
    try:
        time = _EPOCH.replace(_EPOCH.year + year, month, day)
    except ValueError:
        return None
    time += timedelta(hours=hours, minutes=minutes)
    fields = (
        time.year + cycles * _CYCLE_YEARS,
        time.month,
        time.day,
        time.hour,
        time.minute,
        seconds,
    )
    offset = 0 if zone in ("", "Z") else int(zone[:3]) * 3600 + int(zone[0] + zone[4:]) * 60
    instant = cycles * _CYCLE_SECONDS + int((time - _EPOCH).total_seconds()) + seconds - offset
    return Moment(datatype.removesuffix("Stamp"), fields[: len(given)], zone, instant)
