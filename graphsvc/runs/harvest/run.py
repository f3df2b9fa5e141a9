"""`graphsvc harvest`: refresh the Admin files, harvest, publish, ask the registries, and mail."""

from collections.abc import Sequence
from typing import NamedTuple

from graphsvc.archive.harvests import HarvestState
from graphsvc.archive.sources import FILES
from graphsvc.model.registries import REGISTRIES
from graphsvc.read.credentials import public
from graphsvc.read.problems import Problem, Summary
from graphsvc.runs.harvest import admin_cycle, format_choice, mail, schedule
from graphsvc.runs.harvest.asking import ask
from graphsvc.runs.harvest.registry import address_of, same_address
from graphsvc.runs.harvest.removals import awaiting, remove_missing
from graphsvc.runs.harvest.targets import Target, targets
from graphsvc.runs.harvest.threads import Arrived, Ended, Job, fetch_all
from graphsvc.runs.intake.documents import Intake
from graphsvc.runs.publishing.misfits import publish_and_warn
from graphsvc.runs.publishing.publish import publish, up_to_date
from graphsvc.runs.writer import Writer
from graphsvc.system import clock
from graphsvc.system.errors import SettingsError
from graphsvc.system.timings import stage


class Options(NamedTuple):
    only: Sequence[str] = ()
    full: bool = False
    due: bool = False
    strict: bool = False
    confirm_removals: bool = False

    def include(self, *addresses: str) -> bool:
        return not self.only or any(same_address(a, b) for a in self.only for b in addresses)


def harvest(writer: Writer, options: Options) -> Summary:
    only = [address_of(writer.archive, name) for name in options.only]
    return _Harvest(writer, options._replace(only=only)).run()


class _Harvest:
    def __init__(self, writer: Writer, options: Options) -> None:
        self._writer, self._options, self._settings = writer, options, writer.settings
        self._archive = writer.archive
        self._intake = Intake(writer, options.strict)
        self._summary = self._intake.summary
        self._pending = self._archive.presence.missing()
        self._removed = 0
        self._fallen_back: dict[str, HarvestState] = {}

    def run(self) -> Summary:
        self._check_names()
        self._refresh_admin_files()
        planned = self._targets()
        states = self._archive.harvests.all()
        jobs = {key: job for key, target in planned.items() if (job := self._job(target, states))}
        while jobs:
            self._fallen_back.clear()
            with stage("Fetching and mapping"):
                self._fetch(jobs)
            jobs = {
                key: jobs[key]._replace(state=state) for key, state in self._fallen_back.items()
            }
            if jobs:  # a new run, to tell its records from those in the abandoned format
                self._archive.next_run()
        for key in states.keys() - planned.keys():
            if not states[key].retired and self._options.include(
                states[key].base_url, *states[key].sources
            ):
                self._remove(key, states[key], sweep=None)
        if not self._archive.sources.all():
            self._summary.note(Problem("", "", "no source is registered; see graphsvc add", False))
        self._intake.finish().deleted += self._removed
        publish_and_warn(self._writer, self._summary)
        self._ask_registries(has_new_items=bool(self._summary.added or self._summary.changed))
        mail.notify(self._writer, planned, self._summary)
        return self._summary

    def _ask_registries(self, has_new_items: bool) -> None:
        """They come after the repositories are published, so that they cannot hold those up."""
        options = self._options
        sources = [
            source
            for source in self._archive.sources.all()
            if source.kind in REGISTRIES
            and options.include(source.address)
            and (
                not options.due
                or schedule.refresh_is_due(source, self._settings)
                or (has_new_items and not source.not_before)
            )
        ]
        if not sources:
            return
        graph = up_to_date(self._writer)
        with stage("Asking the registries"):
            for source in sources:
                ask(self._writer, source, graph, options.full, self._summary)
        del graph  # so that the snapshot can be removed
        publish_and_warn(self._writer, self._summary)

    def _targets(self) -> dict[str, Target]:
        archive, files = self._archive, self._writer.admin_files()
        return targets(archive.sources.all(), files, self._settings, archive.moves)

    def _check_names(self) -> None:
        known = [source.address for source in self._archive.sources.all()]
        if not known:
            raise SettingsError("no source is registered: run graphsvc add")
        known += [target.base_url for target in self._targets().values()]
        known += [state.base_url for state in self._archive.harvests.all().values()]
        for name in self._options.only:
            if not any(same_address(name, address) for address in known):
                raise SettingsError(f"{public(name)} is not registered; see graphsvc sources")

    def _refresh_admin_files(self) -> None:
        sources = [
            source
            for source in self._archive.sources.all()
            if source.kind in FILES
            and self._options.include(source.address)
            and (not self._options.due or schedule.refresh_is_due(source, self._settings))
        ]
        admin_cycle.refresh(self._writer, sources, self._summary)

    def _job(self, target: Target, states: dict[str, HarvestState]) -> Job | None:
        state, options = states.get(target.key) or HarvestState(), self._options
        if not options.include(target.base_url, *target.sources):
            return None
        if options.due and not schedule.harvest_is_due(target, state, self._settings):
            return None
        if reason := schedule.reason_to_wait(target, state):
            self._summary.note(Problem(target.base_url, "", f"skipped: {reason}", False))
            return None
        is_time = clock.now() >= clock.moment(state.last_full) + self._settings.full_harvest_every
        full = (
            options.full
            or self._settings.of_repository(target.key).full_only
            or target.key in self._pending  # pending removals lapse if the items come back
            or target.kind.needs_full_harvest(is_time)
        )
        return Job(target, state, full, self._writer.mapper)

    def _fetch(self, jobs: dict[str, Job]) -> None:
        unpublished = False
        for event in fetch_all(jobs, self._settings, self._archive.run.id):
            if isinstance(event, Arrived):
                self._keep(event)
            elif isinstance(event, Ended):
                self._end(event)
                unpublished = True
            elif unpublished:  # only slow or failing repositories are left; do not wait for them
                publish(self._writer)
                self._archive.next_run()
                unpublished = False

    def _keep(self, page: Arrived) -> None:
        """Store a page, and commit it together with the position to resume from."""
        sweep = page.state.sweep
        assert sweep is not None
        for document in (*page.batch.other_documents, *page.batch.records):
            self._intake.take(document, sweep.id)
        self._writer.mapping.drain()
        self._archive.presence.mark_seen(page.key, page.batch.listed, sweep.id)
        self._archive.harvests.save(page.key, page.state)
        self._archive.commit()
        if cursor := page.batch.cursor:
            self._writer.progress(page.key, cursor.received, cursor.announced or 0)

    def _end(self, end: Ended) -> None:
        for message, failed, record in end.state.troubles:
            self._summary.note(Problem(end.state.base_url, record, message, False, failed))
        full_sweep = end.completed if end.completed and not end.completed.since else None
        has_fallen_back = full_sweep and self._fall_back(end.key, end.state, full_sweep.id)
        self._archive.harvests.save(end.key, end.state)
        if full_sweep and not has_fallen_back:
            self._remove(end.key, end.state, full_sweep.id)
        self._archive.commit()

    def _fall_back(self, key: str, state: HarvestState, sweep: int) -> bool:
        """Change format if most records were refused. They are refetched, so drop the refusals."""
        refused, arrived = self._archive.records.refusals_since(key, sweep)
        if not format_choice.fall_back(state, refused, arrived):
            return False
        self._fallen_back[key], summary = state, self._summary
        summary.refused = max(summary.refused - refused, 0)
        summary.problems[:] = [
            p for p in summary.problems if not (p.refused and p.origin == state.base_url)
        ]
        summary.note(Problem(state.base_url, "", format_choice.fallbacks(state)[-1], False))
        return True

    def _remove(self, key: str, state: HarvestState, sweep: int | None) -> None:
        """Remove the items that a sweep did not see. None means no source names the repository."""
        self._archive.presence.mark_missing(key, sweep)
        confirmed = self._pending.get(key, 0) if self._options.confirm_removals else 0
        self._removed += remove_missing(self._writer, key, confirmed)
        if left := self._archive.presence.missing().get(key):
            self._summary.note(Problem(state.base_url, "", awaiting(left), False))
        elif sweep is None:
            self._archive.harvests.forget(key)
