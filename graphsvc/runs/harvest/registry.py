"""`graphsvc add` and `remove`."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from graphsvc.archive import database
from graphsvc.archive.sources import (
    ADMIN_FILE,
    FILES,
    NOT_REPOSITORIES,
    PUBLICATION_LIST,
    ROR_DUMP,
    Source,
)
from graphsvc.derive.mapping.values import registration
from graphsvc.derive.mapping.values.base import BadValue
from graphsvc.derive.mapping.values.text import folded, string
from graphsvc.fetch.client import Client
from graphsvc.fetch.failures import FetchError, Paused
from graphsvc.fetch.sources.kinds import SOURCE_KINDS, kind_of
from graphsvc.fetch.sources.oai_pmh import OaiPmh
from graphsvc.fetch.visit import Visit
from graphsvc.model.registries import REGISTRIES
from graphsvc.read import oai
from graphsvc.read.credentials import private_part, public
from graphsvc.read.parsing import MAX_BYTES
from graphsvc.read.problems import Problem, Summary
from graphsvc.runs.deciding import renaming
from graphsvc.runs.harvest import admin_cycle
from graphsvc.runs.harvest.asking import registry_source
from graphsvc.runs.harvest.home_pages import recognise_site, web_addresses
from graphsvc.runs.harvest.recognition import (
    KINDS_OF_FILES,
    RECORDS,
    Recognised,
    is_web,
    partner_document,
)
from graphsvc.runs.harvest.targets import targets
from graphsvc.runs.publishing.publish import publish
from graphsvc.runs.writer import Writer
from graphsvc.settings import Settings
from graphsvc.system.errors import GraphsvcError, SettingsError, Unusable


def same_address(one: str, other: str) -> bool:
    """Whether two addresses name one source. `one` is as typed, and may be a repository's key."""
    if other in REGISTRIES:
        return one == other
    if not is_web(other):
        return Path(one).absolute() == Path(other)
    return oai.repository_key(other) == oai.repository_key(one if is_web(one) else f"http://{one}")


def address_of(archive: database.Archive, typed: str) -> str:
    """The word "ror" stands for the address under which that source is registered."""
    return next((s.address for s in archive.sources.all() if s.kind == typed == ROR_DUMP), typed)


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
    settings: Settings, typed: str, prefix: str, sets: Sequence[str], owner: Owner, summary: Summary
) -> Source:
    """Read the address to find out what kind of source it is, before anything is stored."""
    if typed in REGISTRIES:
        kind, address, private = typed, typed, registry_source(settings, typed).private
    elif typed == ROR_DUMP:
        kind, address, private = ROR_DUMP, public(settings.ror_url), private_part(settings.ror_url)
    elif spellings := web_addresses(typed):
        (kind, address, _, own_prefix), private = _on_the_web(settings, spellings)
        prefix = own_prefix or prefix
        if kind == OaiPmh.name and not (is_web(typed) and same_address(typed, address)):
            summary.found_at = address
    else:
        kind, address, private = _kind_of_file(typed, settings), str(Path(typed).absolute()), ""
    if kind == RECORDS:
        raise SettingsError(f"{address} holds records; save it and use graphsvc ingest")
    if kind == ADMIN_FILE and (prefix or sets):
        raise SettingsError("an Admin file declares its own prefix and sets")
    if kind in NOT_REPOSITORIES and (prefix or sets):
        name = REGISTRIES.get(kind) or f"a {kind.replace('-', ' ')}"
        raise SettingsError(f"{name} has no prefix and no sets")
    if owner.institution and (
        kind in NOT_REPOSITORIES or not kind_of(Source(address, kind)).is_repository
    ):
        raise SettingsError("only a repository can be given an institution")
    return Source(
        address, kind, prefix, list(dict.fromkeys(sets)), private=private, **owner._asdict()
    )


def _on_the_web(settings: Settings, spellings: list[str]) -> tuple[Recognised, str]:
    """What is at the first of these addresses that answers, and its address with any secrets."""
    failures = []
    for typed in spellings:
        address, private = public(typed), private_part(typed) or _known_secrets(settings, typed)
        try:
            with closing(Client(settings, [address], private or address)) as client:
                return recognise_site(
                    address, Visit(client, 0, attempts=1), settings.staff_headings
                ), private
        except (FetchError, Paused, Unusable) as error:
            failures.append(f"{address} was not added: {error}")
    raise GraphsvcError("; ".join(failures))


def _kind_of_file(path: str, settings: Settings) -> str:
    try:
        with Path(path).open("rb") as file:
            found = partner_document(path, file.read(MAX_BYTES + 1), settings.staff_headings)
    except OSError as error:
        message = f"{public(path)} is no http(s) address or file: {error.strerror}"
        raise SettingsError(message) from None
    except Unusable as error:
        raise GraphsvcError(f"{path} was not added: {error}") from None
    return KINDS_OF_FILES[type(found)]


def _known_secrets(settings: Settings, address: str) -> str:
    """The address's stored secrets, so that adding it again without them does not lose them."""
    if not database.exists(settings.data):
        return ""
    with database.reading(settings.data) as archive:
        known = [source for source in archive.sources.all() if source.address == address]
    return known[0].private if known else ""


def add(writer: Writer, source: Source, summary: Summary) -> Summary:
    """Register a source. An invalid Admin file is registered too, and retried at each refresh."""
    archive, sources = writer.archive, writer.archive.sources
    if source.kind in REGISTRIES and not source.repository:
        sources.save(source)
        publish(writer)
        return summary
    if not same_address(source.address, now := archive.moves.current_address(source.address)):
        raise SettingsError(f"{source.address} has moved to {now}; to go back, use graphsvc move")
    at_its_address = [s for s in sources.all() if same_address(source.address, s.address)]
    for known in at_its_address:
        _refuse_another_use(known, source)
    is_known = any(s.ror == source.ror for s in at_its_address)
    if decision := renaming.by_ror(writer, source, not is_known):
        with database.deciding(writer.settings.data):
            (number,) = archive.decisions.add([decision])
        message = f"{decision.reason}, so as decision {number}: {decision.description}"
        summary.note(Problem(source.address, "", message, refused=False))
    for known in sources.retired() + sources.all():
        is_same = source.kind == ROR_DUMP or same_address(source.address, known.address)
        if known.kind == source.kind and is_same:
            sources.remove(known.address)
            writer.archive.staff_lists.withdraw(known.address)
            _carry_over(known, source)
            if known.private and source.private not in ("", known.private):
                message = f"its secrets were replaced; to keep both, see {oai.ACCOUNT_ARGUMENT}"
                summary.note(Problem(source.address, "", message, refused=False))
    if bool(source.repository) != (source.kind == PUBLICATION_LIST):
        raise SettingsError(
            "only a publication list takes --repository"
            if source.repository
            else "say whose list this is: give their repository's base URL with --repository"
        )
    sources.save(source)
    key = archive.moves.repository(oai.repository_key(source.address))
    if source.kind in FILES:
        admin_cycle.refresh(writer, [source], summary)
    elif state := archive.harvests.all().get(key):
        writer.archive.harvests.save(key, replace(state, trials=[], given_up={}))
    publish(writer)
    return summary


def _refuse_another_use(known: Source, source: Source) -> None:
    """An address is registered once, so its usage events would replace its publications."""
    if known.kind == source.kind == OaiPmh.name and kind_of(known) is not kind_of(source):
        use = "publications" if kind_of(known).is_repository else f"usage, as {known.prefix}"
        raise SettingsError(
            f"{known.address} is registered for its {use}; to replace that, remove it first,"
            " and to harvest both publications and usage, declare both in an Admin file"
        )


def _carry_over(known: Source, source: Source) -> None:
    """Carry over a re-added source's details. Naming only its institution changes nothing else."""
    source.partner, source.repository = known.partner, source.repository or known.repository
    if not source.institution:
        source.institution = known.institution
    elif not (source.prefix or source.sets):
        source.prefix, source.sets = known.prefix, known.sets
    if folded(source.institution) == folded(known.institution):
        source.country, source.ror = source.country or known.country, source.ror or known.ror


def remove(writer: Writer, address: str, keep_items: bool) -> Summary:
    """Unregister a source. Unless `keep_items`, its items leave the graph but stay archived."""
    archive, files, summary = writer.archive, writer.admin_files(), Summary()
    sources, lists = archive.sources.all(), archive.publication_lists
    address = address_of(archive, address)
    source = next((s for s in sources if same_address(address, s.address)), None)
    if source is None and (listed := lists.sources() & {address, str(Path(address).absolute())}):
        source = Source(listed.pop(), PUBLICATION_LIST)  # it was ingested, or replaced
    if source is None and address == ROR_DUMP and archive.ror.dump():
        source = Source(address, ROR_DUMP)  # it was ingested
    if source is None and REGISTRIES.get(address) in archive.answers.counts():
        source = Source(address, address)
    if source is None:
        raise SettingsError(f"{public(address)} is not registered; see graphsvc sources")
    others = [other for other in sources if other is not source]
    archive.sources.remove(source.address)
    archive.rejects.close(source.address)
    needed = targets(others, files, writer.settings, archive.moves)
    named = targets([source], files, writer.settings, archive.moves)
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
        if source.kind == ROR_DUMP:
            archive.ror.remove()
        if source.kind in REGISTRIES:
            summary.answers = archive.answers.remove(REGISTRIES[source.kind])
        archive.admin_files.withdraw(source.partner)
        archive.staff_lists.withdraw(source.address)
        summary.deleted += lists.strike(source.address, lists.entries_of(source.address))
    elif source.institution:
        archive.sources.retire(source)
    publish(writer)
    return summary
