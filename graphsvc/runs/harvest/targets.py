"""The repositories to harvest: those that the operator added or an Admin file declares."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from graphsvc.archive.moves import Moves
from graphsvc.archive.sources import ADMIN_FILE, NOT_REPOSITORIES, Source
from graphsvc.derive.mapping.admin import AdminFile
from graphsvc.derive.mapping.mapper import Mapper
from graphsvc.fetch.sources.kind import KnownDatestamps, SourceKind
from graphsvc.fetch.sources.kinds import SOURCE_KINDS, kind_of
from graphsvc.fetch.sources.provider import Provider
from graphsvc.fetch.visit import Visit
from graphsvc.read import oai
from graphsvc.read.credentials import private_part
from graphsvc.settings import Settings
from graphsvc.settings.quiet_hours import QuietHours


class Target(NamedTuple):
    base_url: str
    kind: SourceKind
    prefix: str
    sets: tuple[str, ...]  # none means everything
    sources: tuple[str, ...]  # the addresses that the operator gave and that led here
    quiet_hours: tuple[QuietHours, ...] = ()
    contacts: tuple[str, ...] = ()
    private: str = ""  # the base URL with its secrets, if it has any
    filed_under: str = ""  # if it has moved, the key of its first address

    @property
    def key(self) -> str:
        first = f"http://{self.filed_under}" if self.filed_under else self.base_url
        return self.kind.key(first, self.prefix)

    def provider(self, visit: Visit, mapper: Mapper, known: KnownDatestamps = dict) -> Provider:
        return self.kind.provider(self.base_url, visit, mapper, known)


def targets(
    sources: Iterable[Source], files: Mapping[str, AdminFile], settings: Settings, moves: Moves
) -> dict[str, Target]:
    """The targets by key. A repository named twice is harvested once, for all requested sets."""
    found: dict[str, Target] = {}
    for source in sorted(sources, key=lambda source: source.kind == ADMIN_FILE):
        for named in _named_by(source, files):
            target = _where_it_is_now(named, moves)
            found[target.key] = (
                _joined(found[target.key], target) if target.key in found else target
            )
    return {key: _with_settings(target, settings) for key, target in found.items()}


def _named_by(source: Source, files: Mapping[str, AdminFile]) -> Iterator[Target]:
    if source.kind not in NOT_REPOSITORIES:
        asked = source.prefix, tuple(source.sets), (source.address,)
        yield Target(source.address, kind_of(source), *asked, private=source.private)
    elif source.kind == ADMIN_FILE and source.partner in files:
        yield from declared(files[source.partner], source.address)


def declared(file: AdminFile, source: str) -> Iterator[Target]:
    """The targets in an Admin file that came from the address `source`."""
    kinds = {kind.admin_entry: kind for kind in SOURCE_KINDS}
    for entry in file.entries:
        if (kind := kinds.get(entry.kind)) and entry.repository_key:
            notes = file.institution.values.all("notes") + entry.values.all("notes")
            base_url = entry.values.first("base URL")
            yield Target(
                str(base_url),
                kind,
                entry.values.first("metadata prefix", kind.default_prefix),
                tuple(dict.fromkeys(entry.values.all("sets"))),
                (source,),
                tuple(hours for note in notes for hours in QuietHours.from_note(note)),
                tuple(file.contacts),
                private_part(base_url.private),
            )


def _where_it_is_now(target: Target, moves: Moves) -> Target:
    """An Admin file may still declare the old address of a repository that has moved."""
    repository = moves.repository(oai.repository_key(target.base_url))
    if (now := moves.base_urls.get(repository)) is None:
        return target
    if oai.repository_key(now) != oai.repository_key(target.base_url):
        target = target._replace(sources=(*target.sources, now), private="")
    return target._replace(base_url=now, filed_under=repository)


def _joined(first: Target, second: Target) -> Target:
    return first._replace(
        prefix=first.prefix or second.prefix,
        sets=tuple(dict.fromkeys(first.sets + second.sets)) if first.sets and second.sets else (),
        sources=first.sources + second.sources,
        quiet_hours=first.quiet_hours + second.quiet_hours,
        contacts=first.contacts + second.contacts,
        private=first.private or second.private,
    )


def _with_settings(target: Target, settings: Settings) -> Target:
    own = settings.of_repository(oai.repository_key(target.base_url))
    prefix = own.prefix if target.kind.is_repository else ""
    return target._replace(
        prefix=prefix or target.prefix, quiet_hours=own.quiet_hours or target.quiet_hours
    )
