"""Times of day at which a repository does not want to be harvested."""

import re
from datetime import datetime, time
from typing import NamedTuple, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

_TIME = r"(\d\d?)(?:[:.h](\d\d))?(?: ?([ap]m))?"
_SETTING = re.compile(rf"{_TIME} ?[-–] ?{_TIME}(?: ([\w/+-]+))?")
_NOTE = re.compile(
    r"(?:(?:not|n't|no|avoid) harvest|offline|unavailable)[^.]{0,60}?"
    rf"(?:between|from) {_TIME} ?(?:and|to|-|–) ?{_TIME}"
    r"(?: \(?(?-i:([A-Z]{3,4}(?: ?[+-]\d\d?)?\b|[A-Z]\w+/\w+|[A-Z]\w+(?= time))))?",
    re.I,
)
_NOT_DAILY = re.compile(r"(?:mon|tues|wednes|thurs|fri|satur|sun|week)day|weekend", re.I)
_ZONES = {
    "CEST": "CET",
    "BST": "Europe/London",
    "PST": "US/Pacific",
    "PDT": "US/Pacific",
    "EDT": "US/Eastern",
}


class QuietHours(NamedTuple):
    start: time
    end: time
    zone: str

    def __str__(self) -> str:
        return f"{self.start:%H:%M}-{self.end:%H:%M} {self.zone}"

    def cover(self, moment: datetime) -> bool:
        now = moment.astimezone(ZoneInfo(self.zone)).time()
        if self.start <= self.end:
            return self.start <= now < self.end
        return now >= self.start or now < self.end

    @classmethod
    def from_setting(cls, value: object) -> Self:
        found = _SETTING.fullmatch(str(value).strip())
        hours = cls._from_match(found) if found else None
        if hours is None:
            raise ValueError("expected hours such as 02:00-03:00 Europe/Amsterdam")
        return hours

    @classmethod
    def from_note(cls, note: str) -> list[Self]:
        """Parse a note like Annex 3's "Please do not harvest between 02:00 and 03:00 GMT"."""
        with_times = (found for found in _NOTE.finditer(note) if found[5] or found[6])  # not dates
        daily = () if _NOT_DAILY.search(note) else with_times
        return [hours for found in daily if (hours := cls._from_match(found))]

    @classmethod
    def _from_match(cls, found: re.Match[str]) -> Self | None:
        zone = _zone(found[7] or "UTC")
        try:
            ZoneInfo(zone)
            end = _time(*found.groups()[3:6])
            # In "11 to 2 am" the start has no half of the day, and takes the one nearer the end.
            halves = (
                ["am", "pm"] if found[6] and not found[3] and int(found[1]) <= 12 else [found[3]]
            )
            starts = (_time(found[1], found[2], half) for half in halves)
            return cls(min(starts, key=lambda start: _minutes_between(start, end)), end, zone)
        except (ValueError, OSError, ZoneInfoNotFoundError):
            return None


def _zone(name: str) -> str:
    if offset := re.fullmatch(r"(?:GMT|UTC) ?([+-]\d\d?)", name):
        return f"Etc/GMT{-int(offset[1]):+}"  # these zones are named with the opposite sign
    by_city = (zone for zone in sorted(available_timezones()) if zone.endswith(f"/{name}"))
    return _ZONES.get(name) or (name if name.isupper() or "/" in name else next(by_city, name))


def _time(hour: str, minute: str | None, half: str | None) -> time:
    hours = int(hour) % 12 + (12 if half.lower() == "pm" else 0) if half else int(hour)
    return time(0 if hours == 24 else hours, int(minute or 0))


def _minutes_between(start: time, end: time) -> int:
    return ((end.hour - start.hour) * 60 + end.minute - start.minute) % 1440 or 1440
