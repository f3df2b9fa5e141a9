"""Who belonged to which unit of a partner, and in which years."""

from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from graphsvc.derive.mapping.admin import AdminFile
from graphsvc.model.iris import short_id

_SINCE_EVER, _FOR_EVER = "0", "9999"


class Appointment(NamedTuple):
    first_year: int
    last_year: int
    units: tuple[str, ...]  # ids: of the scholar's own unit, and then of all that it is part of

    def __str__(self) -> str:
        return ",".join([str(self.first_year), str(self.last_year), *self.units])

    @property
    def is_dated(self) -> bool:
        return self[:2] != (int(_SINCE_EVER), int(_FOR_EVER))

    def covers(self, year: int | None) -> bool:
        """A work without a year cannot be placed, and so counts for every appointment."""
        return year is None or self.first_year <= year <= self.last_year


@lru_cache(maxsize=16_384)
def read_appointment(written: str) -> Appointment:
    first, last, *units = written.split(",")
    return Appointment(int(first), int(last), tuple(units))


def appointments_in(partner: str, file: AdminFile) -> dict[str, list[Appointment]]:
    """By the id of the scholar's entry."""
    parents: dict[str, list[str]] = defaultdict(list)
    for unit in file.of_kind("department"):
        parents[unit.id] += unit.values.all("parents")
    found = defaultdict(list)
    for unit in file.of_kind("department"):
        wholes = [unit.id]
        for whole in wholes:
            wholes += [parent for parent in parents[whole] if parent not in wholes]
        ids = tuple(short_id(f"{partner} {id}") for id in wholes)
        for member in unit.values.all("scholars"):
            first, last = member.first("start") or _SINCE_EVER, member.first("end") or _FOR_EVER
            found[member.first("id")].append(Appointment(int(first[:4]), int(last[:4]), ids))
    return found
