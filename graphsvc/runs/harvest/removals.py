"""Removes items that a repository no longer lists, unless there are suspiciously many."""

from graphsvc.runs.writer import Writer

ALWAYS_PLAUSIBLE = 10


def remove_missing(writer: Writer, repository: str, confirmed: int) -> int:
    """Remove missing items and return their number. The operator has agreed to `confirmed`."""
    presence = writer.archive.presence
    missing = presence.missing().get(repository, 0)
    live = writer.archive.records.counts().get(repository, (0, 0))[0]
    allowed = max(ALWAYS_PLAUSIBLE, live * writer.settings.removal_limit / 100)
    plausible = (missing <= allowed and missing < live) or writer.settings.removal_limit >= 100
    return presence.withdraw_missing(repository) if plausible or missing <= confirmed else 0


def awaiting(count: int) -> str:
    return (
        f"{count} items are no longer listed, too many to remove unasked; the operator can agree"
        " with graphsvc harvest --confirm-removals"
    )
