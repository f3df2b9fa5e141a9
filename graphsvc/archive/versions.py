"""Which of an item's versions stands. It depends on the versions, not on their order of arrival."""

from collections.abc import Iterable
from typing import NamedTuple


class Verdict(NamedTuple):
    """What the mapping made of a version. Times are UTC and sort as text; unknown is empty."""

    stamp: str  # the header's datestamp, else `modified`
    modified: str  # the record's own word on when it last changed
    warnings: list[str]
    refusal: str = ""


class Version(NamedTuple):
    """The fields up to `digest` order an item's versions from oldest to newest."""

    stamp: str
    modified: str
    responded: str
    last_run: int
    digest: bytes
    id: int
    deleted: bool
    refused: bool


def standing(versions: Iterable[Version]) -> Version | None:
    usable = [version for version in versions if not version.refused]
    record = max((version for version in usable if not version.deleted), default=None)
    deletion = max((version for version in usable if version.deleted), default=None)
    if record is None or deletion is None:
        return record or deletion
    if record.stamp != deletion.stamp and deletion.stamp:
        return max(record, deletion)
    # Datestamps may be whole days, so a tie goes to the deletion unless it was served earlier.
    return record if record.responded > deletion.responded > "" else deletion
