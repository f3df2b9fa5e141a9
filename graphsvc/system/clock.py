"""Timestamps as they are stored and shown: UTC to the second, in a form that sorts as text."""

from datetime import UTC, datetime, timedelta
from pathlib import Path


def now() -> datetime:
    return datetime.now(UTC)


def stamp(moment: datetime | None = None) -> str:
    return (moment or now()).strftime("%Y-%m-%dT%H:%M:%SZ")


def moment(stamped: str) -> datetime:
    """Parse a timestamp. An empty one gives the year 1000."""
    return datetime.fromisoformat(stamped or "1000-01-01T00:00:00Z")


def of_file(path: Path) -> datetime:
    return datetime.fromtimestamp(path.stat().st_mtime, UTC)


def stamp_after(*stamps: str) -> str:
    """The current time, but at least a second after all `stamps`: HTTP dates are no finer."""
    return stamp(max(now(), moment(max(stamps)) + timedelta(seconds=1)))
