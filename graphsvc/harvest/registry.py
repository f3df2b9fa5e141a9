"""`graphsvc add` and `remove`."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from graphsvc.archive import database
from graphsvc.archive.sources import ADMIN_FILE, FILES, STAFF_LIST, Source
from graphsvc.errors import GraphsvcError, SettingsError, Unusable
from graphsvc.fetching.client import Client
from graphsvc.fetching.failures import FetchError, Paused
from graphsvc.fetching.visit import Visit
from graphsvc.harvest import admin_cycle
from graphsvc.harvest.recognition import RECORDS, is_web, partner_document, recognise
from graphsvc.harvest.targets import targets
from graphsvc.mapping.values import registration
from graphsvc.mapping.values.base import BadValue
from graphsvc.mapping.values.text import folded, string
from graphsvc.pipeline.publishing import publish
from graphsvc.pipeline.writer import Writer
from graphsvc.problems import Problem, Summary
from graphsvc.reading import oai
from graphsvc.reading.credentials import private_part, public
from graphsvc.reading.documents import StaffDocument
from graphsvc.reading.parsing import MAX_BYTES
from graphsvc.settings import Settings
from graphsvc.sources.kinds import SOURCE_KINDS, kind_of


def same_address(one: str, other: str) -> bool:
    """Whether two addresses name one source. `one` is as typed, and may be a repository's key."""
    if not is_web(other):
        return Path(one).absolute() == Path(other)
    return oai.repository_key(other) == oai.repository_key(one if is_web(one) else f"http://{one}")


class Owner(NamedTuple):
    """The institution of a repository, as the operator gives it."""

    institution: str = ""
    country: str = ""
    ror: str = ""

    @classmethod
    def checked(cls, institution: str, country: str, ror: str) -> "Owner":
        if (country or ror) and not folded(institution):
            raise SettingsError("a country or a ROR ID needs the institution's name too")
        try:
            code = registration.country(country.strip().upper())
            return cls(string(institution), code, str(registration.ror(ror) or ""))
        except BadValue as bad:
            raise SettingsError(str(bad)) from None


def identify(
    settings: Settings, typed: str, prefix: str, sets: Sequence[str], owner: Owner
) -> Source:
    """Read the address to find out what kind of source it is, before anything is stored."""
    address, private = typed, ""
    if is_web(typed):
        address, private = public(typed), private_part(typed) or _known_secrets(settings, typed)
    try:
        if is_web(address):
            with closing(Client(settings, [address], private or address)) as client:
                kind, address, _, own_prefix = recognise(address, Visit(client, 0, attempts=1))
            prefix = own_prefix or prefix
        else:
            with Path(address).open("rb") as file:
                found = partner_document(address, file.read(MAX_BYTES + 1))
            kind = STAFF_LIST if isinstance(found, StaffDocument) else ADMIN_FILE
            address = str(Path(address).absolute())
    except OSError as error:
        raise SettingsError(
            f"{public(address)} is no http(s) address or file: {error.strerror}"
        ) from None
    except (FetchError, Paused, Unusable) as error:
        raise GraphsvcError(f"{address} was not added: {error}") from None
    if kind == RECORDS:
        raise SettingsError(f"{address} holds records; save it and use graphsvc ingest")
    if kind == ADMIN_FILE and (prefix or sets):
        raise SettingsError("an Admin file declares its own prefix and sets")
    if kind == STAFF_LIST and (prefix or sets):
        raise SettingsError("a staff list has no prefix and no sets")
    if owner.institution and (kind in FILES or not kind_of(Source(address, kind)).is_repository):
        raise SettingsError("only a repository can be given an institution")
    return Source(
        address, kind, prefix, list(dict.fromkeys(sets)), private=private, **owner._asdict()
    )


def _known_secrets(settings: Settings, address: str) -> str:
    """The address's stored secrets, so that adding it again without them does not lose them."""
    if not database.exists(settings.data):
        return ""
    with database.reading(settings.data) as archive:
        known = [source for source in archive.sources.all() if source.address == address]
    return known[0].private if known else ""


def add(writer: Writer, source: Source) -> Summary:
    """Register a source. An invalid Admin file is registered too, and retried at each refresh."""
    summary, sources = Summary(), writer.archive.sources
    for known in sources.retired() + sources.all():
        if known.kind == source.kind and same_address(source.address, known.address):
            sources.remove(known.address)
            writer.archive.staff_lists.withdraw(known.address)
            _carry_over(known, source)
            if known.private and source.private not in ("", known.private):
                message = f"its secrets were replaced; to keep both, see {oai.ACCOUNT_ARGUMENT}"
                summary.note(Problem(source.address, "", message, refused=False))
        elif source.ror and source.ror == known.ror:  # one institution, however it is spelt
            source.institution = known.institution
    sources.save(source)
    if source.kind in FILES:
        admin_cycle.refresh(writer, [source], summary)
    elif state := writer.archive.harvests.all().get(key := oai.repository_key(source.address)):
        writer.archive.harvests.save(key, replace(state, trials=[], given_up={}))
    publish(writer)
    return summary


def _carry_over(known: Source, source: Source) -> None:
    """Carry over a re-added source's details. Naming only its institution changes nothing else."""
    source.partner = known.partner
    if not source.institution:
        source.institution = known.institution
    elif not (source.prefix or source.sets):
        source.prefix, source.sets = known.prefix, known.sets
    if folded(source.institution) == folded(known.institution):
        source.country, source.ror = source.country or known.country, source.ror or known.ror


def remove(writer: Writer, address: str, keep_items: bool) -> Summary:
    """Unregister a source. Unless `keep_items`, its items leave the graph but stay archived."""
    archive, files, summary = writer.archive, writer.admin_files(), Summary()
    sources = archive.sources.all()
    source = next((s for s in sources if same_address(address, s.address)), None)
    if source is None:
        raise SettingsError(f"{public(address)} is not registered; see graphsvc sources")
    others = [other for other in sources if other is not source]
    archive.sources.remove(source.address)
    archive.rejects.close(source.address)
    needed = targets(others, files, writer.settings)
    named = targets([source], files, writer.settings)
    for key, state in archive.harvests.all().items():
        if key in needed or (key not in named and source.address not in state.sources):
            continue
        archive.presence.unmark(key)
        if keep_items:
            archive.harvests.save(key, replace(state, retired=True, troubles=[]))
        else:
            archive.harvests.forget(key)
            for kind in SOURCE_KINDS:
                kind.forget(archive, key)
            archive.presence.mark_missing(key, sweep=None)
            summary.deleted += archive.presence.withdraw_missing(key)
    if not keep_items:
        archive.admin_files.withdraw(source.partner)
        archive.staff_lists.withdraw(source.address)
    elif source.institution:
        archive.sources.retire(source)
    publish(writer)
    return summary
