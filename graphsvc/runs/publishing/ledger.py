"""What a publication takes from the archive, and what it notes there.

A decision cannot wait for a run, which may harvest for hours. So the process that makes it may
publish beside that run, as an *interim writer*. This module says how its work differs: the
interim writer is told of nothing that has come since the served snapshot, and notes nothing.
"""

import json
import logging
import time
from collections.abc import Iterable, Mapping
from functools import cached_property

from graphsvc.archive import backups
from graphsvc.archive.decisions import Decision, Place, RecordKey
from graphsvc.archive.records import Stored
from graphsvc.derive.consortium.placement import Consortium
from graphsvc.derive.curation.inheritance import Heirs
from graphsvc.derive.curation.succession import Succession
from graphsvc.runs.publishing.affected_items import items_under, items_with
from graphsvc.runs.writer import Writer
from graphsvc.store.snapshot.manifest import Manifest
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.system import clock

# Each patch leaves more files in the store for a query to look through.
_PATCHES_PER_COMPACTION = 8
_MOST_NAMED = 5
_log = logging.getLogger(__name__)


class InterimLedger:
    """The archive as it was for the snapshot `parent`, but for the decisions."""

    is_interim = True

    def __init__(self, writer: Writer, parent: Snapshot | None, consortium: Consortium) -> None:
        self._archive, self._parent, self._consortium = writer.archive, parent, consortium
        self.last = parent.manifest if parent else Manifest(writer.base_url, patches=-1)
        self.run, self.usage_mark = self.last.run, self.last.usage_mark
        self.patches, self.compacts = self.last.patches, False
        self.changed: set[RecordKey] = set()  # in their versions, texts, answers or embargoes
        self.reclassified: set[RecordKey] = set()
        self.succession, self.successors = Succession(), dict[RecordKey, RecordKey]()
        self.heirs: Heirs = {old: heir for old, heir in self.last.heirs.items() if heir[1:]}
        self.backup_taken, self.has_new_answers = "", False

    @cached_property
    def former_identifiers(self) -> dict[str, str]:
        """For the OAI identifier of each record that has a successor, that one's item."""
        return {old[1]: self._consortium.item_id(*new) for old, new in self._all_successors.items()}

    @cached_property
    def _all_successors(self) -> dict[RecordKey, RecordKey]:
        return self._all_succession.successors()

    @cached_property
    def _all_succession(self) -> Succession:
        return Succession(self._archive.records.names.shared())

    def record(self, repository: str, identifier: str) -> Stored:
        """The version of a record that is to be published."""
        id = self._consortium.item_id(repository, identifier)
        version = self._parent.catalog.items.version_of(id) if self._parent else None
        return self._archive.records.get(repository, identifier, version)

    def lost_periods(self) -> list[list[str]]:
        """The periods of which nothing is known, as a backup from before each was restored."""
        return self.last.lost_periods

    def note_live(self, paths: Iterable[str]) -> None:
        """The next run takes these from the snapshot."""

    def note_gone(
        self, successors: Iterable[tuple[str, str]], members: Mapping[str, list[Place]]
    ) -> None:
        """The next run takes the successors from the snapshot."""

    def amend(self, take_down: Decision) -> None:
        """The next run widens it again."""


class Ledger(InterimLedger):
    """The archive as it is now."""

    is_interim = False

    def __init__(self, writer: Writer, parent: Snapshot | None, consortium: Consortium) -> None:
        super().__init__(writer, parent, consortium)
        archive, item_id = writer.archive, consortium.item_id
        archive.institutions.note(consortium.known_institutions)
        self.run, self.usage_mark = archive.run, archive.count_usage()
        self.patches = (self.last.patches + 1) % _PATCHES_PER_COMPACTION
        self.compacts = self.patches == 0
        if parent:
            since, catalog = self.last.run[0], parent.catalog
            self.changed.update(archive.records.changed_since(since))
            self.changed.update(items_with(parent, archive.texts.changed_since(since)))
            self.changed.update(
                catalog.items.record_keys(catalog.headers.opened_by(clock.stamp()[:10]))
            )
            keys = archive.answers.keys_beside(archive.answers.changed_since(since))
            self.changed.update(items_under(parent, keys))
            self.has_new_answers = bool(keys)
            self.reclassified.update(archive.suggestions.changed_since(since))
        self.succession, self.successors = self._all_succession, self._all_successors
        self.heirs = {item_id(*old): [item_id(*new), *new] for old, new in self.successors.items()}
        self.backup_taken = backups.time_taken(writer.settings.data)

    def record(self, repository: str, identifier: str) -> Stored:
        return self._archive.records.get(repository, identifier)

    def lost_periods(self) -> list[list[str]]:
        periods: list[list[str]] = json.loads(self._archive.recall("lost_periods") or "[]")
        if self.backup_taken:
            periods.append([self.backup_taken, clock.stamp()])
            self._archive.remember("lost_periods", json.dumps(periods))
            time.sleep(1)  # so that every response from now on is dated after that period
        return periods

    def note_live(self, paths: Iterable[str]) -> None:
        self._archive.minted.mark_live(paths)

    def note_gone(
        self, successors: Iterable[tuple[str, str]], members: Mapping[str, list[Place]]
    ) -> None:
        """Keep the redirects, and the members of nodes with none: a rebuild could not find them."""
        self._archive.minted.add(successors)
        self._archive.minted.keep_last_members(members)

    def amend(self, take_down: Decision) -> None:
        (before,) = self._archive.decisions.get([take_down.id])
        self._archive.decisions.amend(take_down)
        if new := take_down.records[len(before.records) :]:
            named = ", ".join(f"{id} at {repository}" for repository, id in new[:_MOST_NAMED])
            _log.warning(
                "Take-down %d covers %d more of the records: %s", take_down.id, len(new), named
            )
