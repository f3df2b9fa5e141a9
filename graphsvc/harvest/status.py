"""The state of a data folder."""

from dataclasses import dataclass
from pathlib import Path

from graphsvc.archive import database
from graphsvc.graph.snapshots import Manifest, Snapshots
from graphsvc.pipeline.report import Problem


@dataclass(frozen=True)
class RepositoryStatus:
    key: str
    base_url: str | None
    items: int
    deleted: int
    refused: int
    warnings: int


@dataclass(frozen=True)
class Status:
    base_url: str
    published: str | None  # when the graph last changed, in UTC
    up_to_date: bool  # false after a run that was stopped; the next one catches up
    triples: int
    counts: dict[str, int]  # nodes by kind: item, author, institution and so on
    repositories: list[RepositoryStatus]
    problems: list[Problem]  # that still hold


def read_status(data: Path) -> Status:
    with database.reading(data) as archive:
        snapshot = Snapshots(data).current()
        manifest = snapshot.manifest if snapshot else Manifest(archive.recall("base_url") or "")
        counts, base_urls = archive.records.counts(), archive.records.base_urls()
        problems = [Problem(origin, "", reason, True) for origin, reason in archive.rejects.open()]
        for file in archive.admin_files.in_force():
            problems += [Problem(file.origin, "", warning, False) for warning in file.warnings]
        flagged = {key: [0, 0] for key in counts}
        for found in archive.records.findings():
            tally = flagged.setdefault(found.repository, [0, 0])
            tally[0] += bool(found.refusal)
            tally[1] += len(found.warnings)
            problems += [
                Problem(found.origin, found.identifier, message, bool(found.refusal))
                for message in found.warnings or [found.refusal]
            ]
        return Status(
            base_url=manifest.base_url,
            published=manifest.published or None,
            up_to_date=bool(snapshot) and not archive.records.changed_since(manifest.run[0]),
            triples=manifest.triples,
            counts=manifest.counts,
            repositories=[
                RepositoryStatus(key, base_urls.get(key), *counts.get(key, (0, 0)), *flagged[key])
                for key in sorted(flagged)
            ],
            problems=sorted(problems, key=lambda problem: not problem.refused),
        )
