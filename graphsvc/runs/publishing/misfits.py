"""Tells of the identifiers in records that the published graph does not believe."""

from graphsvc.read.problems import Problem, Summary
from graphsvc.runs.publishing.publish import publish
from graphsvc.runs.writer import Writer
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.store.snapshot.snapshots import Snapshots


def misfits_in(snapshot: Snapshot | None) -> list[Problem]:
    """A warning on each DOI, ISSN or person's iD that belongs to another."""
    found = snapshot.catalog.misfits() if snapshot and snapshot.is_current else []
    return [Problem(*misfit, refused=False) for misfit in found]


def publish_and_warn(writer: Writer, summary: Summary) -> None:
    """Publish, and note the misfits that are new."""
    known = set(misfits_in(Snapshots(writer.settings.data).sound()))
    publish(writer)
    for problem in misfits_in(Snapshots(writer.settings.data).current()):
        if problem not in known:
            summary.note(problem)
