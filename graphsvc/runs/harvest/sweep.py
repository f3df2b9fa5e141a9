"""One repository's harvest: what to ask for, where to resume, and whether it came to an end."""

import json
from collections.abc import Callable, Iterator
from datetime import timedelta

from graphsvc.archive.harvests import Cursor, HarvestState, Sweep, Trouble
from graphsvc.derive.consortium.placement import with_supersets
from graphsvc.fetch.failures import FetchError, Incomplete, Paused
from graphsvc.fetch.sources.provider import Batch, Introduction, Provider
from graphsvc.runs.harvest import format_choice
from graphsvc.runs.harvest.targets import Target
from graphsvc.system import clock

# Servers mix up time zones and index late, and a record that comes twice costs nothing.
OVERLAP = timedelta(days=1)
MOST_ASKED_AFTER = 500
_MOST_TROUBLES = 100


class Sweeper:
    """Harvests one repository. `state`, if saved with a batch, resumes right after that batch."""

    def __init__(
        self,
        target: Target,
        state: HarvestState,
        provider: Provider,
        run: int,
        full: bool,
        unseen: Callable[[int], list[str]],
    ) -> None:
        self._unseen = unseen
        self._listed: set[str] = set()
        self._sets = target.sets
        self.state = state
        self.completed: Sweep | None = None
        self._target, self._provider, self._run, self._full = target, provider, run, full

    def batches(self) -> Iterator[Batch]:
        state, provider = self.state, self._provider
        state.sources, state.retired = list(self._target.sources), False
        state.base_url, began = self._target.base_url, clock.stamp()
        try:
            yield from self._sweep(
                self._begin(provider.introduce(self._target.prefix, self._target.sets))
            )
        except Paused as pause:
            # Being told to wait twice without receiving anything counts as a failure.
            stuck = bool(pause.until and state.not_before and not self._listed)
            state.not_before = pause.until
            provider.troubles.append(Trouble(f"paused, to be resumed later: {pause}", stuck))
        except FetchError as error:
            state.last_attempt = began
            provider.troubles.append(Trouble(str(error), failed=True))
        else:
            state.last_attempt, state.not_before = began, ""
        worst_first = sorted(
            dict.fromkeys(provider.troubles), key=lambda trouble: not trouble.failed
        )
        state.troubles = worst_first[:_MOST_TROUBLES]

    def _begin(self, introduction: Introduction) -> Sweep:
        state = self.state
        state.name = introduction.name
        state.admin_emails, state.terms = list(introduction.admin_emails), list(introduction.terms)
        self._choose_format()
        plan = json.dumps([state.prefix, sorted(self._sets)])
        # A repository whose every datestamp is new has started afresh, and may not list deletions.
        has_restarted = "" < state.earliest < state.checkpoint < introduction.earliest
        full = self._full or plan != state.plan or has_restarted
        state.earliest = introduction.earliest
        if not state.sweep or state.sweep.plan != plan or (full and state.sweep.since):
            since = "" if full else clock.stamp(clock.moment(state.checkpoint) - OVERLAP)
            # The repository's own clock, unless that is ahead: then nothing would ever be new.
            started = min(filter(None, (introduction.now, clock.stamp())))
            state.sweep = Sweep(self._run, plan, since, started)
        return state.sweep

    def _choose_format(self) -> None:
        state, target = self.state, self._target
        if target.prefix:
            state.prefix, state.trials, state.given_up = target.prefix, [], {}
        else:
            state.prefix = format_choice.choose(state, self._provider, target.sets)
        own_sets = self._provider.use(state.prefix)
        self._sets = target.sets or tuple(own_sets)

    def _sweep(self, sweep: Sweep) -> Iterator[Batch]:
        state, provider = self.state, self._provider
        failed = False
        for spec in self._sets or [""]:
            if spec in sweep.done:
                continue
            try:
                for batch in provider.batches(spec, sweep.since, sweep.cursors.get(spec, Cursor())):
                    if batch.cursor is not None:
                        sweep.cursors[spec] = batch.cursor if batch.cursor.token else Cursor()
                    self._listed.update(batch.listed, (r.header.identifier for r in batch.records))
                    yield batch
            except FetchError as error:
                if isinstance(error, Incomplete):
                    sweep.cursors.pop(spec, None)
                failed = True
                provider.troubles.append(
                    Trouble(f"set {spec!r}: {error}" if spec else str(error), True)
                )
            else:
                sweep.done.append(spec)
                sweep.cursors.pop(spec, None)
            state.missed = list(dict.fromkeys(state.missed + provider.missed))
        if failed:
            sweep.done.clear()  # or one broken set would keep the others from being read again
            return
        yield from provider.fetch_missed([i for i in state.missed if i not in self._listed])
        state.missed = provider.missed
        if not sweep.since:
            yield from self._overlooked(sweep)
            if (names := provider.set_names()) is not None:
                state.set_names = {spec: name for spec, name in names.items() if name}
        state.plan, state.checkpoint, state.last_success = sweep.plan, sweep.started, clock.stamp()
        if not sweep.since:
            state.last_full = state.last_success
        self.completed, state.sweep = sweep, None

    def _overlooked(self, sweep: Sweep) -> Iterator[Batch]:
        """Request unseen records before they are removed: a list that shifts can skip records."""
        absent = [i for i in self._unseen(sweep.id) if i not in self._listed]
        for record in self._provider.fetch_unlisted(
            absent if len(absent) <= MOST_ASKED_AFTER else []
        ):
            if not self._target.sets or with_supersets(record.header.sets) & set(self._target.sets):
                yield Batch([record])
