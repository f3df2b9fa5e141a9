"""Gives the entries of publication lists their identifiers, and notes what each list has.

An entry has no identifier of its own: keys are optional, change between exports, and collide
between lists. So it takes that of the earlier entry with which it shares the surest fingerprint.
Another list's entry is shared only if it is the same in all, so that no list overwrites another.
"""

import shlex
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import count
from pathlib import Path
from typing import NamedTuple

from graphsvc.archive.database import Archive
from graphsvc.archive.decisions import RecordKey
from graphsvc.archive.publication_lists import ENTRY
from graphsvc.derive.mapping.mapper import Mapper
from graphsvc.derive.mapping.values.text import folded
from graphsvc.model.iris import short_id
from graphsvc.read.documents import Notice, PublicationList, Record
from graphsvc.read.parsing import serialise
from graphsvc.read.problems import Summary
from graphsvc.system import clock

_PLACE = "bibo:volume", "bibo:number", "bibo:pageStart"
_MAY_BE_UNREAD = "%d of its earlier entries were not found, and stay until all of it can be read"
_IS_ANOTHER = (
    "it has none of its %d earlier entries, so it is taken for another list and those stay;"
    " to take them out, run: graphsvc remove %s"
)


class _Taken(NamedTuple):
    source: str
    entries: dict[RecordKey, list[str]]  # with their fingerprints
    gone: set[RecordKey]


class ListIntake:
    def __init__(self, archive: Archive, mapper: Mapper) -> None:
        self._archive, self._mapper = archive, mapper
        self._known = cache(self._identifiers_by_fingerprint)
        self._taken: list[_Taken] = []

    def documents(self, listed: PublicationList) -> Iterator[Record | Notice]:
        """The list's records, each with its identifier, and any notice about the whole list."""
        source = listed.origin.source
        source = source if "://" in source else str(Path(source).absolute())
        repository = self._archive.moves.repository(listed.envelope.repository(""))
        prints = [
            self._fingerprints(source, *one)
            for one in zip(listed.records, listed.keys, strict=True)
        ]
        entries = {}
        ids = self._identifiers(repository, prints, self._of_others(repository, source))
        for record, own, id in zip(listed.records, prints, ids, strict=True):
            record.element.set("id", id)
            entries[repository, id] = list(filter(None, own))
            for fingerprint in entries[repository, id]:
                self._known(repository)[fingerprint].append(id)
            yield record
        earlier = self._archive.publication_lists.entries_of(source)
        gone = earlier - entries.keys()
        if gone and listed.faults:
            yield Notice(listed.origin, _MAY_BE_UNREAD % len(gone))
            gone = set()
        elif len(gone) == len(earlier) > 1 and all(key[0] == repository for key in gone):
            self._archive.publication_lists.move(source, former := f"{source}@{clock.stamp()}")
            yield Notice(listed.origin, _IS_ANOTHER % (len(gone), shlex.quote(former)))
            gone = set()
        self._taken.append(_Taken(source, entries, gone))

    def finish(self, summary: Summary) -> None:
        """Once all records are stored, take out the entries that have left their lists."""
        lists = self._archive.publication_lists
        for source, entries, _ in self._taken:
            back = lists.enter(source, entries)
            summary.added, summary.unchanged = summary.added + back, summary.unchanged - back
        summary.deleted += sum(lists.strike(source, gone) for source, _, gone in self._taken)
        self._taken = []

    def _fingerprints(self, source: str, record: Record, key: str) -> list[str]:
        """The surest first; empty where the entry lacks a part. Most hold only in one list."""
        title = doi = year = kind = place = ""
        names: list[str] = []
        if item := self._mapper.map(record.element).item:
            title, year, kind = item.title.sort_key, str(item.year), item.genre.key
            doi = next((id.value for id in item.identifiers if id.scheme == "doi"), "")
            place = " ".join(str(value) for name, value in item.statements if name in _PLACE)
            names = [folded(signature.name.family) for signature in item.signatures]
        first = "".join(names[:1])
        parts = [
            [serialise(record.element).decode()],
            [title, doi],
            [title, year, kind, first, f"{doi} at {place}"],
            [source, doi],
            [source, key, first or title],
            [source, title, first or year],
            [source, key, title],
            [source, year, " ".join(names), place],
        ]
        return [short_id(repr((n, own))) if all(own) else "" for n, own in enumerate(parts)]

    def _of_others(self, repository: str, source: str) -> dict[str, str]:
        """The entries of other lists, each with its first fingerprint. A take-down frees one."""
        others = self._archive.publication_lists.of_other_lists(repository, source)
        for earlier in (taken for taken in self._taken if taken.source != source):
            others |= {
                id: own[0] for (key, id), own in earlier.entries.items() if key == repository
            }
        withdrawn = self._archive.decisions.withdrawn_records()
        return {id: whole for id, whole in others.items() if (repository, id) not in withdrawn}

    def _identifiers(
        self, repository: str, prints: list[list[str]], others: dict[str, str]
    ) -> list[str]:
        known, found = self._known(repository), [""] * len(prints)
        taken = {""}

        def is_free(id: str, whole: str) -> bool:
            return id not in taken and others.get(id, whole) == whole

        for level in zip(*prints, strict=True):
            alike = {fingerprint: iter(known.get(fingerprint, ())) for fingerprint in level}
            for place, fingerprint in enumerate(level):
                if not found[place]:
                    found[place] = next(
                        (id for id in alike[fingerprint] if is_free(id, prints[place][0])), ""
                    )
                    taken.add(found[place])
        repeats: dict[str, Iterator[int]] = defaultdict(count)
        for place, (whole, *_) in enumerate(prints):
            while not found[place]:
                id = ENTRY + short_id(f"{repository} {whole} {next(repeats[whole])}")
                found[place] = id if is_free(id, whole) else ""
            taken.add(found[place])
        return found

    def _identifiers_by_fingerprint(self, repository: str) -> dict[str, list[str]]:
        known = defaultdict(list)
        for id, fingerprints in self._archive.publication_lists.fingerprints(repository):
            for fingerprint in fingerprints:
                known[fingerprint].append(id)
        return known
