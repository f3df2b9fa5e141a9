"""The state of a data folder: its sources, its repositories, and the problems that still hold."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import starmap

from graphsvc.archive import backups, database
from graphsvc.archive.decisions import AFFILIATE, CORRECT, MERGE, RENAME, SPLIT, WITHDRAW, Decision
from graphsvc.archive.harvests import HarvestState
from graphsvc.archive.sources import ROR_DUMP, Source
from graphsvc.derive.mapping.coverage import Coverage, stored_coverage
from graphsvc.derive.mapping.mapper import load_mapper
from graphsvc.derive.mapping.values.base import quoted
from graphsvc.fetch.sources.kinds import SOURCE_KINDS
from graphsvc.model.registries import REGISTRIES
from graphsvc.read.problems import Problem
from graphsvc.runs.classifying.outcome import Classification
from graphsvc.runs.fulltext.run import problem_of
from graphsvc.runs.harvest.format_choice import explanation, fallbacks
from graphsvc.runs.harvest.removals import awaiting
from graphsvc.runs.harvest.targets import declared, targets
from graphsvc.runs.intake.doubling import doubled_repositories
from graphsvc.runs.publishing import purging
from graphsvc.runs.publishing.misfits import misfits_in
from graphsvc.runs.writer import admin_files_in_force
from graphsvc.settings import Settings
from graphsvc.store.snapshot.manifest import Manifest
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.store.snapshot.snapshots import Snapshots
from graphsvc.system.errors import SettingsError

_EXAMPLES, _MOST_UNMATCHED = 3, 50
_NOUNS = {
    MERGE: "merge",
    SPLIT: "split",
    WITHDRAW: "take-down",
    CORRECT: "correction",
    RENAME: "renaming",
    AFFILIATE: "decision on an affiliation",
}


@dataclass(frozen=True)
class ProblemGroup:
    kind: str
    severity: str
    count: int
    examples: list[Problem]


@dataclass(frozen=True)
class RepositoryStatus:
    key: str
    base_url: str | None
    items: int
    deleted: int
    refused: int
    warnings: int
    name: str | None
    prefix: str | None
    last_attempt: str | None
    last_success: str | None
    failed: bool  # at the last attempt
    awaiting_removal: int
    problems: list[ProblemGroup]
    coverage: Coverage = field(default_factory=Coverage)
    format_choice: str | None = None  # the formats that its prefix was chosen over, if not declared


@dataclass(frozen=True)
class SourceStatus:
    address: str
    kind: str  # admin-file, staff-list, publication-list, ror, a registry, or a SourceKind
    prefix: str | None
    sets: list[str]
    # These five are for Admin files and lists.
    in_force: bool  # whether any version is in force
    checked: str | None
    problems: list[Problem]  # why the latest version is not in force
    changed: str | None
    changes: list[str]
    institution: str | None = None  # the institution that the operator gave a repository


@dataclass(frozen=True)
class Status:
    base_url: str
    published: str | None  # when the graph last changed, in UTC
    up_to_date: bool  # false during a run, and after one that was stopped; the next catches up
    triples: int
    counts: dict[str, int]  # nodes by kind: item, author, institution and so on
    sources: list[SourceStatus]
    repositories: list[RepositoryStatus]
    problems: list[Problem]  # all that still hold
    usage: dict[str, int]  # downloads, views, and events that are unmatched so far
    texts: int  # files whose text is known
    to_review: list[Problem] = field(default_factory=list)  # decisions that need another look
    classification: Classification | None = None  # the last that suggested JEL codes
    restored_from: str | None = None  # when the backup was taken, if one has been restored
    ror: str | None = None  # where the dump of ROR's came from, if there is one
    # The numbers of distinct affiliations and funders: all `strings`, and those `unmatched`.
    affiliations: dict[str, int] = field(default_factory=dict)
    unmatched: dict[str, int] = field(default_factory=dict)  # the commonest, with their items
    # For Crossref and OpenAlex: their `answers`, and the keys that were `asked` and `unknown`.
    registries: dict[str, dict[str, int]] = field(default_factory=dict)
    # The base URLs of the repositories that were added or declared, and have not been asked yet.
    unharvested: list[str] = field(default_factory=list)


# Gives what is wrong with an export of a snapshot: each a place, a record and a message.
ExportCheck = Callable[[Snapshot, Settings], Iterable[tuple[str, str, str]]]


def read_status(
    settings: Settings, check_export: ExportCheck, examples: int | None = _EXAMPLES
) -> Status:
    """`examples` is the number of records to name for each kind of problem; None for all."""
    data = settings.data
    with database.reading(data) as archive:
        snapshot = Snapshots(data).current()
        manifest = snapshot.manifest if snapshot else Manifest(archive.recall("base_url") or "")
        answers = archive.answers.counts()
        with_staff = {part.source for part in archive.staff_lists.in_force()}
        in_force = with_staff | archive.publication_lists.sources()
        if dump := archive.ror.dump():
            in_force.update(s.address for s in archive.sources.all() if s.kind == ROR_DUMP)
        in_force.update(kind for kind, name in REGISTRIES.items() if name in answers)
        texts = snapshot.catalog.affiliations if snapshot and snapshot.is_current else None
        sources = [_of_source(s, s.address in in_force) for s in archive.sources.all()]
        by_repository = problems_by_repository(archive)
        problems = [
            Problem(origin, "", why, refused) for origin, why, refused in archive.rejects.open()
        ]
        of_exports = check_export(snapshot, settings) if snapshot and snapshot.is_current else ()
        for place, record, message in of_exports:
            (by_repository[place] if record else problems).append(
                Problem(place, record, message, False)
            )
        for misfit in misfits_in(snapshot):
            by_repository[misfit.origin].append(misfit)
        problems += [
            problem_of(*file) for file in archive.texts.states().items() if file[1].problem
        ]
        for file in archive.admin_files.in_force():
            problems += [Problem(file.origin, "", warning, False) for warning in file.warnings]
        problems += [problem for source in sources for problem in source.problems]
        problems += [problem for found in by_repository.values() for problem in found]
        decisions = archive.decisions.in_force()
        to_review = _to_review(decisions, snapshot)
        last = archive.recall("classification")
        is_decided = manifest.decisions == [decision.id for decision in decisions]
        repositories = _of_repositories(archive, by_repository, manifest, examples)
        return Status(
            base_url=manifest.base_url,
            published=manifest.published or None,
            up_to_date=bool(snapshot) and archive.is_published() and is_decided,
            triples=manifest.triples,
            counts=manifest.counts,
            sources=sources,
            repositories=repositories,
            problems=sorted(problems + to_review, key=lambda problem: problem.severity),
            usage=manifest.usage,
            texts=archive.texts.count(),
            to_review=to_review,
            classification=Classification.from_json(last) if last else None,
            restored_from=backups.time_taken(data) or max(manifest.lost_periods, default=[None])[0],
            ror=dump.source if dump else None,
            affiliations=texts.counts() if texts else {},
            unmatched=texts.unmatched(_MOST_UNMATCHED) if texts and dump else {},
            registries=answers,
            unharvested=_unharvested(archive, settings, {one.key for one in repositories}),
        )


def _unharvested(archive: database.Archive, settings: Settings, listed: set[str]) -> list[str]:
    try:
        files = admin_files_in_force(archive, load_mapper(settings.data))
    except SettingsError:  # a mistake in the operator's rules must not hide the rest of the status
        files = {}
    known = [*targets(archive.sources.all(), files, settings, archive.moves).values()]
    known += (target for file in files.values() for target in declared(file, ""))
    moves = archive.moves
    by_key = {moves.shown_key(moves.repository(target.key)): target for target in reversed(known)}
    return sorted({target.base_url for key, target in by_key.items() if key not in listed})


def _to_review(decisions: list[Decision], snapshot: Snapshot | None) -> list[Problem]:
    """Unfinished purges, lapsed decisions, and corrections of fields that have changed since."""
    stale = snapshot.catalog.stale_corrections() if snapshot and snapshot.is_current else {}
    found = [
        Problem(f"decision {purge.id}", "", "not erased yet; the next run does it", False)
        for purge in purging.unfinished(decisions)
    ]
    found += lapsed_decisions(decisions, snapshot)
    lapsed = snapshot.manifest.lapsed if snapshot else {}
    for decision in (decision for decision in decisions if str(decision.id) not in lapsed):
        if (correction := decision.correction) and decision.id in stale:
            message = (
                f"the repository has changed the corrected {correction.field} from"
                f" {quoted(correction.was)} to {quoted(stale[decision.id])}, and the correction"
                f" says {quoted(correction.value)}; look again, then undo it or correct it again"
            )
            found.append(Problem(f"decision {decision.id}", decision.records[0][1], message, False))
    return found


def lapsed_decisions(decisions: list[Decision], snapshot: Snapshot | None) -> list[Problem]:
    """The decisions in force that no longer apply to anything."""
    lapsed = snapshot.manifest.lapsed if snapshot else {}
    return [
        Problem(f"decision {d.id}", "", f"this {_NOUNS[d.action]} no longer applies: {why}", False)
        for d in decisions
        if (why := lapsed.get(str(d.id)))
    ]


def problems_of_admin_file(source: Source) -> list[Problem]:
    return [
        Problem(origin, "", message, not failed, failed)
        for origin, message, failed in source.problems
    ] + [Problem(origin, "", message, False) for origin, message in source.warnings]


def problems_by_repository(archive: database.Archive) -> dict[str, list[Problem]]:
    problems: dict[str, list[Problem]] = defaultdict(list)
    for key, state in archive.harvests.all().items():
        problems[key] += [
            Problem(state.base_url, t.record, t.message, False, t.failed) for t in state.troubles
        ]
        problems[key] += [Problem(state.base_url, "", text, False) for text in fallbacks(state)]
    for key, count in archive.presence.missing().items():
        problems[key].append(Problem(key, "", awaiting(count), False))
    for key, problem in doubled_repositories(archive):
        problems[key].append(problem)
    for key, problem in (found for kind in SOURCE_KINDS for found in kind.problems(archive)):
        problems[key].append(problem)
    for found in archive.records.findings():
        problems[found.repository] += [
            Problem(found.origin, found.identifier, message, bool(found.refusal))
            for message in found.warnings or [found.refusal]
        ]
    # Problems are shown in public and may quote a record, so those with a withdrawn part are not.
    withdrawals = (d for d in archive.decisions.in_force() if d.action == WITHDRAW)
    hidden = {key for decision in withdrawals for key in decision.records}
    for key in {repository for repository, _ in hidden} & problems.keys():
        problems[key] = [p for p in problems[key] if (key, p.record) not in hidden]
    return problems


def grouped(problems: list[Problem], examples: int | None = _EXAMPLES) -> list[ProblemGroup]:
    """The worst first, then the most frequent."""
    kinds: dict[tuple[str, str], list[Problem]] = defaultdict(list)
    for problem in problems:
        kinds[problem.kind, problem.severity].append(problem)
    groups = [ProblemGroup(*key, len(found), found[:examples]) for key, found in kinds.items()]
    return sorted(groups, key=lambda group: (group.severity, -group.count, group.kind))


def _of_source(source: Source, has_staff: bool) -> SourceStatus:
    return SourceStatus(
        source.address,
        source.kind,
        source.prefix or None,
        source.sets,
        bool(source.partner) or has_staff,
        source.checked or None,
        problems_of_admin_file(source),
        source.changed or None,
        source.changes,
        source.institution or None,
    )


def _of_repositories(
    archive: database.Archive,
    problems: dict[str, list[Problem]],
    manifest: Manifest,
    examples: int | None,
) -> list[RepositoryStatus]:
    counts, base_urls = archive.records.counts(), archive.base_urls()
    states, missing = archive.harvests.all(), archive.presence.missing()
    others = archive.records.count_entities()
    stored = starmap(archive.records.get, archive.decisions.withdrawn_records())
    withdrawn = Counter(record.repository for record in stored if record.packed)
    found = []
    for key in sorted({*counts, *states, *problems}):
        if archive.moves.repository(key) != key:  # it gave way to the repository that moved there
            continue
        state, own = states.get(key) or HarvestState(), problems.get(key, [])
        live, deleted = counts.get(key, (0, 0))
        found.append(
            RepositoryStatus(
                key=archive.moves.shown_key(key),
                base_url=state.base_url or base_urls.get(key),
                items=live - others.get(key, 0) - withdrawn[key],
                deleted=deleted,
                refused=sum(problem.refused for problem in own),
                warnings=sum(problem.severity == "warning" for problem in own),
                name=state.name or None,
                prefix=state.prefix or None,
                last_attempt=state.last_attempt or None,
                last_success=state.last_success or None,
                failed=any(problem.failed for problem in own),
                awaiting_removal=missing.get(key, 0),
                problems=grouped(own, examples),
                coverage=stored_coverage(manifest.coverage.get(key, {})),
                format_choice=explanation(state) or None,
            )
        )
    return found
