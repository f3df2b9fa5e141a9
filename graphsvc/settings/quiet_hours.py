"""Times of day at which a repository does not want to be harvested."""

import re
from datetime import datetime, time
from typing import NamedTuple, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

_TIME = r"(\d\d?)(?:[:.h](\d\d))?(?: ?([ap]m))?"
_SETTING = re.compile(rf"{_TIME} ?[-–] ?{_TIME}(?: ([\w/+-]+))?")
_NOTE = re.compile(
    rf"(?:not|n't|no|avoid) harvest\w*\b[^.]{{0,40}}?"
    rf"(?:between|from) {_TIME} ?(?:and|to|-|–) ?{_TIME}"
    r"(?: (?-i:([A-Z]{3,4}|[A-Z]\w+/\w+))\b)?",
    re.I,
)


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
        """As in Annex 3's "Please do not harvest between 02:00 and 03:00 GMT"."""
        return [hours for found in _NOTE.finditer(note) if (hours := cls._from_match(found))]

    @classmethod
    def _from_match(cls, found: re.Match[str]) -> Self | None:
        zone = {"CEST": "CET", "BST": "Europe/London", None: "UTC"}.get(found[7], found[7])
        try:
            ZoneInfo(zone)
            return cls(
                _time(found[1], found[2], found[3] or found[6]), _time(*found.groups()[3:6]), zone
            )
        except (ValueError, OSError, ZoneInfoNotFoundError):
            return None


def _time(hour: str, minute: str | None, half: str | None) -> time:
    hours = int(hour) % 12 + 12 * (half.lower() == "pm") if half else int(hour)
    return time(0 if hours == 24 else hours, int(minute or 0))
