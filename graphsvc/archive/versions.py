"""Chooses an item's current ("standing") version, whatever order the versions arrived in."""

from collections.abc import Sequence
from typing import NamedTuple


class Verdict(NamedTuple):
    """The result of mapping a version. Times are UTC and sort as text; unknown is empty."""

    stamp: str  # the header's datestamp, else `modified`
    modified: str  # the modification time stated in the record's metadata
    warnings: list[str]
    refusal: str = ""
    format: str = ""  # equal for versions whose `modified` can be compared
    entity: str = ""  # JSON, if the record describes something other than an item
    # What `record_names.py` keeps of an item. A verdict that is read from the archive lacks these.
    handles: Sequence[str] = ()
    title: str = ""
    byline: str = ""


class Version(NamedTuple):
    """The fields up to `digest` order an item's versions from oldest to newest."""

    stamp: str
    modified: str
    responded: str
    last_run: int
    digest: bytes
    id: int
    deleted: bool
    format: str = ""


def current_version(versions: Sequence[Version]) -> Version | None:
    record = _newest([version for version in versions if not version.deleted])
    deletion = max((version for version in versions if version.deleted), default=None)
    if record is None or deletion is None:
        return record or deletion
    deleted_at = deletion.stamp or deletion.responded
    # A datestamp may be a whole day. Then a tie goes to the deletion, unless it was served earlier.
    precision = 10 if deleted_at.endswith("T00:00:00Z") else None
    if record.stamp[:precision] != deleted_at[:precision]:
        return record if record.stamp > deleted_at else deletion
    return record if record.responded > deletion.responded else deletion


def _newest(records: list[Version]) -> Version | None:
    """The newest record. Not all formats have `modified`, so it is ignored between formats."""
    newest_by_format = {version.format: version for version in sorted(records)}
    return max(newest_by_format.values(), key=lambda v: v._replace(modified=""), default=None)
