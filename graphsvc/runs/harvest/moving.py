"""`graphsvc move`: gives a source its new address, and keeps all that came from it."""

from dataclasses import replace

from graphsvc.archive.database import Archive
from graphsvc.archive.sources import FILES, Source
from graphsvc.derive.curation.succession import Succession
from graphsvc.model.registries import REGISTRIES
from graphsvc.read import oai
from graphsvc.read.credentials import public
from graphsvc.read.problems import Problem, Summary
from graphsvc.runs.harvest import admin_cycle
from graphsvc.runs.harvest.registry import Owner, identify, same_address
from graphsvc.runs.harvest.targets import targets
from graphsvc.runs.publishing.publish import publish
from graphsvc.runs.writer import Writer
from graphsvc.system.errors import GraphsvcError, SettingsError


def move(writer: Writer, old: str, new: str) -> Summary:
    archive, summary = writer.archive, Summary()
    if old in REGISTRIES:
        raise SettingsError(f"the address of {REGISTRIES[old]} is the setting {old}_url")
    moving = [s for s in archive.sources.all() if same_address(old, s.address)]
    known = moving[0] if moving else _repository_at(writer, old)
    sections = writer.settings.repositories
    own = {
        oai.repository_key(new): s
        for key, s in sections.items()
        if same_address(key, known.address)
    }
    settings = replace(writer.settings, repositories=own | dict(sections))
    try:
        found = identify(settings, new, "", (), Owner(), summary)
    except GraphsvcError as error:
        raise type(error)(str(error).replace(" was not added", " cannot be moved to")) from None
    if (found.address, found.private) == (known.address, known.private):
        raise SettingsError(f"{known.address} has that address already")
    if found.kind != known.kind or found.prefix not in ("", known.prefix):
        raise SettingsError(f"{found.address} is a source of another kind than {known.address}")
    if known.private and not found.private:
        message = "the old address had a password or a key; if this one needs it, move it again"
        summary.note(Problem(found.address, "", message, refused=False))
    if known.kind in FILES:
        if any(same_address(found.address, s.address) for s in archive.sources.all() if s != known):
            raise SettingsError(f"{found.address} is registered already; see graphsvc sources")
        archive.staff_lists.move(known.address, found.address)
        archive.publication_lists.move(known.address, found.address)
        archive.rejects.close(known.address)
    else:
        _move_repository(archive, known.address, found.address)
    for source in moving:
        archive.sources.remove(source.address)
        source.address, source.private = found.address, found.private
        archive.sources.save(source)
    if known.kind in FILES:
        admin_cycle.refresh(writer, moving, summary)
    publish(writer._replace(settings=archive.moves.followed_by(writer.settings)))
    return summary


def _repository_at(writer: Writer, address: str) -> Source:
    """A repository that an Admin file declares, or whose records were ingested."""
    archive = writer.archive
    planned = targets(archive.sources.all(), writer.admin_files(), writer.settings, archive.moves)
    for target in planned.values():
        if same_address(address, target.base_url):
            return Source(target.base_url, target.kind.name, private=target.private)
    for base_url in map(archive.moves.current_address, archive.base_urls().values()):
        if same_address(address, base_url):
            return Source(base_url, "oai-pmh")
    raise SettingsError(f"{public(address)} is not registered; see graphsvc sources")


def _move_repository(archive: Archive, old: str, new: str) -> None:
    key, other = (archive.moves.repository(oai.repository_key(url)) for url in (old, new))
    if other != key:
        _give_way(archive, key, other, new)
    archive.move_repository(old, new)
    for own, state in archive.harvests.all().items():
        if same_address(state.base_url, old):  # a token from the old address is no use at the new
            archive.harvests.save(
                own, replace(state, base_url=new, sweep=None, troubles=[], not_before="")
            )


def _give_way(archive: Archive, key: str, other: str, address: str) -> None:
    """Take out what was harvested from the new address as a repository of its own."""
    doubled = Succession(archive.records.names.shared()).doubled()
    counts = archive.records.counts()
    ours, theirs = (counts.get(repository, (0, 0))[0] for repository in (key, other))
    if 2 * (doubled[key, other] + doubled[other, key]) < min(ours or theirs, theirs):
        raise SettingsError(f"{address} is another repository, with items of its own")
    for source in archive.sources.all() + archive.sources.retired():
        if source.kind not in FILES and same_address(address, source.address):
            archive.sources.remove(source.address)
    archive.harvests.forget(other)
    archive.presence.mark_missing(other, sweep=None)
    archive.presence.withdraw_missing(other)
