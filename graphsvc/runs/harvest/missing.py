"""`graphsvc missing`: the works that OpenAlex gives an institution, and no repository holds."""

import logging
from contextlib import closing

from graphsvc.archive import database
from graphsvc.derive.mapping.values.names import from_whole
from graphsvc.derive.registries.references import clue, with_clues, work_meant_by
from graphsvc.fetch.failures import FetchError, Paused
from graphsvc.fetch.registries.openalex import OpenAlex
from graphsvc.model.iris import short_id
from graphsvc.model.organisations import ROR
from graphsvc.model.registries import OAI, ListedReference, RegistryAnswer
from graphsvc.read.documents import Fault
from graphsvc.runs.harvest.asking import address_now
from graphsvc.runs.publishing.affected_items import items_under
from graphsvc.settings import Settings
from graphsvc.store.graph.view import View
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.system.errors import GraphsvcError, SettingsError


def ror_of(snapshot: Snapshot, institution: str) -> str:
    """The ROR ID of the institution with this IRI."""
    view = View(snapshot)
    for id in view.texts(node := view.node(institution), "owl:sameAs"):
        if id.startswith(ROR):
            return id
    raise SettingsError(
        f"{view.label(node)} has no ROR ID; give it one with --ror, or run graphsvc add ror"
    )


def missing_works(
    settings: Settings, snapshot: Snapshot, ror: str, since: int | None
) -> list[RegistryAnswer]:
    """The newest first. What was taken down is not missing, and nothing is stored."""
    with database.reading(settings.data) as archive:
        sources = [source for source in archive.sources.all() if source.kind == "openalex"]
    if not sources:
        raise SettingsError(
            "this asks OpenAlex, which is not registered: run graphsvc add openalex"
        )
    found, withheld = {}, snapshot.catalog.citations.withheld()
    try:
        with closing(OpenAlex(settings, address_now(settings, sources[0]))) as api:
            for listed in api.works_of(ror, since):
                if isinstance(listed, Fault):
                    logging.getLogger(__name__).warning("%s", listed.reason)
                elif (
                    _is_a_publication(answer := listed.answer)
                    and not _is_held(snapshot, answer)
                    and withheld.keys().isdisjoint(map(short_id, answer.keys))
                ):
                    found[answer.id] = answer
    except (FetchError, Paused) as error:
        raise GraphsvcError(f"OpenAlex did not give the whole list: {error}") from None
    return sorted(
        found.values(), key=lambda answer: (-(answer.year or 0), answer.titles, answer.id)
    )


def _is_a_publication(answer: RegistryAnswer) -> bool:
    return bool(answer.titles) and answer.type != "paratext"  # such as a cover or a masthead


def _is_held(snapshot: Snapshot, answer: RegistryAnswer) -> bool:
    volume, _, page, _ = answer.numbering
    author = from_whole(answer.authors[0].family).family if answer.authors else ""
    venue, year = answer.venue.title if answer.venue else "", str(answer.year or "")
    cited = with_clues(ListedReference("", answer.titles[0], author, year, venue, volume, page))
    filed = snapshot.catalog.citations.deposits_with({*cited.clues, *map(clue, answer.keys)})
    deposits = [deposit for found in filed.values() for deposit in found]
    return bool(
        any(key in deposit.keys for deposit in deposits for key in answer.keys)
        or items_under(snapshot, (key for key in answer.keys if key.startswith(OAI)))
        or any(work_meant_by(cited, [deposit]) for deposit in deposits)
    )
