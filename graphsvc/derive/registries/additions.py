"""What the registries' answers add to one item. Its own statements stay as they are."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from graphsvc.derive.linking.name_forms import Form
from graphsvc.derive.linking.work_features import EARLY, THESIS, stage_of
from graphsvc.derive.mapping.access import CLOSED, OPEN, Access
from graphsvc.derive.mapping.funding import cleaned_funding
from graphsvc.derive.mapping.licences import Licences
from graphsvc.derive.mapping.values.base import BadValue
from graphsvc.derive.mapping.values.citations import BOOK, JOURNAL
from graphsvc.derive.mapping.values.identifiers import identifier
from graphsvc.derive.mapping.values.name_lists import without_mailboxes
from graphsvc.derive.mapping.values.person_ids import person_id
from graphsvc.derive.mapping.values.text import foreign_text
from graphsvc.derive.mapping.values.url import link
from graphsvc.derive.registries.fit import form_of_listed, is_about, pair_names
from graphsvc.model.item import Funding, Item, Signature, Venue
from graphsvc.model.names import PersonId
from graphsvc.model.organisations import Match
from graphsvc.model.registries import (
    DOI,
    NO_NUMBERING,
    OAI,
    OPENALEX,
    OPENALEX_ID,
    REGISTRIES,
    ListedAuthor,
    ListedVenue,
    Numbering,
    RegistryAnswer,
)
from graphsvc.model.values import Identifier, Term, Text
from graphsvc.system import clock

AFFILIATION_FROM, ORCID_FROM = "gs:affiliationFrom", "gs:orcidFrom"
CLOSED_ROUTE = "closed"
_ROR_ID = re.compile(r"ror\.org/0[a-z0-9]{8}")
_LONGEST_AFFILIATION, _LONGEST_QUOTE = 1000, 120  # characters
_AT_CREATIVE_COMMONS = {"cc0": "publicdomain/zero", "public-domain": "publicdomain/mark"}


class Addition(Struct, frozen=True, array_like=True, gc=False):
    """What one answer says of an item's work.

    For a working paper or a thesis, a registry may answer with the article. That gives it no DOI,
    venue, licence, access or retraction.
    """

    registry: str
    id: str
    day: str  # on which the registry last changed it
    rank: int  # of several works with this answer, the lowest has its citations and references
    keys: tuple[str, ...]  # by which it is cited
    cited_by: int | None
    cited_by_year: tuple[tuple[int, int], ...]
    impact: float | None
    funding: tuple[Funding, ...]
    doi: str = ""
    venue: ListedVenue | None = None
    numbering: Numbering = NO_NUMBERING
    licence: Term | None = None
    route: str = ""
    open_copy: str = ""
    is_retracted: bool = False
    # In a `Deposit`, these take the place of `funding` and `venue`.
    funders: tuple[str, ...] = ()
    grants: tuple[str, ...] = ()
    venues: tuple[str, ...] = ()
    is_counted: bool = True

    @property
    def as_venue(self) -> list[Venue]:
        if not self.venue:
            return []
        numbers: list[Identifier] = []
        for issn in self.venue.issns:
            with suppress(BadValue):
                numbers += filter(None, [identifier(f"ISSN {issn}")])
        title = Text(foreign_text(self.venue.title))
        return [Venue(BOOK if self.venue.is_a_book else JOURNAL, title, numbers, [], [])]


class NameAddition(Struct, frozen=True, array_like=True, gc=False):
    """What one registry adds to the signature at `position`."""

    position: int
    registry: str
    orcid: str
    affiliations: tuple[tuple[str, str], ...]  # each text, with a ROR ID or nothing


class Additions(Struct, frozen=True, array_like=True, gc=False):
    to_work: tuple[Addition, ...] = ()
    to_names: tuple[NameAddition, ...] = ()
    organisations: dict[str, Match] = {}  # of the affiliations and funders that were added
    misfits: dict[str, str] = {}  # a message on each of its keys that is another work's
    changes: str = ""  # the next day on which a licence starts

    def applied_to(self, item: Item) -> Item:
        """The item with its names completed, and with the funding and the venues of its work."""
        if not self.to_work:
            return item
        signatures = list(item.signatures)
        for added in self.to_names:
            signatures[added.position] = _completed(signatures[added.position], added)
        return item._replace(
            signatures=signatures,
            funding=(*item.funding, *(f for added in self.to_work for f in added.funding)),
            venues=item.venues or [venue for added in self.to_work for venue in added.as_venue],
        )


class Candidate(NamedTuple):
    answer: RegistryAnswer
    updated: str
    key: str  # that it was found by


def keys_of(dois: Sequence[str], oai_identifier: str) -> list[str]:
    """The keys by which a registry may know an item."""
    return [DOI + doi for doi in dois] + ([OAI + oai_identifier] if oai_identifier else [])


def access_by(added: Addition) -> Access:
    """What follows from OpenAlex's route, or from a licence that lets anyone read."""
    if added.licence or added.route not in ("", CLOSED_ROUTE):
        return Access(OPEN.iri, registry=added.registry)
    return Access(CLOSED.iri, registry=added.registry) if added.route else Access()


def texts_to_match(answer: RegistryAnswer) -> list[str]:
    """Its affiliations and funders, as they are matched with organisations."""
    listed = (pair for author in answer.authors for pair in _affiliations(author))
    funders = (funding.affiliation for funding in cleaned_funding(answer.funding) if funding.funder)
    return [*(" ".join(filter(None, pair)) for pair in listed), *funders]


def additions_to(
    item: Item, candidates: Sequence[Candidate], matches: Mapping[str, Match], licences: Licences
) -> Additions:
    """What the newest fitting answer of each registry adds."""
    keys, added, misfits = (
        keys_of(item.dois, item.oai_identifier),
        list[Addition](),
        dict[str, str](),
    )
    to_names, answers = list[NameAddition](), []
    for registry in REGISTRIES.values():
        own = [
            c for key in keys for c in candidates if (c.answer.registry, c.key) == (registry, key)
        ]
        fitting = []
        for candidate in own:
            listed = list(map(form_of_listed, candidate.answer.authors))
            if is_about(candidate.answer, item, listed):
                fitting.append((candidate, listed))
            else:
                misfits.setdefault(candidate.key, _misfit(candidate))
        if not fitting:
            continue
        (answer, updated, _), listed = fitting[0]
        former_ids = [c.answer.id for c, _ in fitting if c.key == fitting[0][0].key]
        added.append(_addition(item, answer, updated[:10], former_ids, licences))
        answers.append(answer)
        misfits = {
            key: why for key, why in misfits.items() if key not in (c.key for c, _ in fitting)
        }
        to_names += _to_names(
            Additions(tuple(added), tuple(to_names)).applied_to(item), answer, listed
        )
        if not item.dois and added[-1].doi:  # so that Crossref's answer to it counts too
            keys.append(DOI + added[-1].doi)
    starts = (day for answer in answers for _, day in answer.licences if day > clock.stamp()[:10])
    found = Additions(tuple(added), tuple(to_names), {}, misfits, min(starts, default=""))
    texts = set(found.applied_to(item).affiliations).difference(item.affiliations)
    named = {text: _named(matches[text], answers) for text in sorted(texts) if matches[text].named}
    return replace(found, organisations=named)


def _addition(
    item: Item, answer: RegistryAnswer, day: str, ids: list[str], licences: Licences
) -> Addition:
    is_other_version = (stage_of(item) in (EARLY, THESIS)) == bool(answer.venue)
    rank = 2 * is_other_version + (answer.doi not in item.dois)
    counts = answer.cited_by, answer.cited_by_year, answer.impact
    keys = tuple(id for id in ids if id.startswith(OPENALEX_ID))
    found = Addition(
        answer.registry, answer.id, day, rank, keys, *counts, cleaned_funding(answer.funding)
    )
    if is_other_version and answer.venue:
        return found
    corrected = {value for name, value in item.statements if name == "gs:correctedField"}
    volume, issue, first, last = (foreign_text(part) for part in answer.numbering)
    has_venue = answer.venue and "venue" not in corrected
    return replace(
        found,
        keys=(*keys, *(key for key in answer.keys if key.startswith(DOI))),
        doi=answer.doi if answer.registry == OPENALEX and "doi" not in corrected else "",
        venue=answer.venue if has_venue and not item.venues else None,
        numbering=(volume, issue, first, last) if has_venue else NO_NUMBERING,
        licence=None if "licence" in corrected else next(_open_licences(answer, licences), None),
        route=foreign_text(answer.route),
        open_copy=str(link(answer.open_copy) or ""),
        is_retracted=answer.is_retracted,
    )


def _open_licences(answer: RegistryAnswer, licences: Licences) -> Iterator[Term]:
    """OpenAlex names a licence without its version, as in cc-by."""
    for name, start in answer.licences:
        if name.startswith("cc-by") or name in _AT_CREATIVE_COMMONS:
            name = "creativecommons.org/" + _AT_CREATIVE_COMMONS.get(name, f"licenses/{name[3:]}")
        if start <= clock.stamp()[:10] and (licence := licences.named_in(name)):
            yield licence


def _to_names(item: Item, answer: RegistryAnswer, listed: list[Form]) -> Iterator[NameAddition]:
    """A name that has an affiliation or an iD already is given no other."""
    for position, place in pair_names(item, listed).items():
        signature, author, orcid = item.signatures[position], answer.authors[place], None
        if author.orcid and all(id.scheme != "orcid" for id in signature.ids):
            with suppress(BadValue):
                orcid = person_id(f"orcid {author.orcid}")
        affiliations = () if signature.affiliations else _affiliations(author)
        if orcid or affiliations:
            yield NameAddition(
                position, answer.registry, orcid.value if orcid else "", affiliations
            )


def _affiliations(author: ListedAuthor) -> tuple[tuple[str, str], ...]:
    """Without e-mail addresses, which are never published."""
    found = (
        (foreign_text(without_mailboxes(text[:_LONGEST_AFFILIATION])), ror and _ROR_ID.search(ror))
        for text, ror in author.affiliations
    )
    return tuple({(text, f"https://{id[0]}" if id else ""): None for text, id in found if text})


def _completed(signature: Signature, added: NameAddition) -> Signature:
    if added.orcid:
        signature = signature._replace(
            ids=[*signature.ids, PersonId("orcid", added.orcid)],
            statements=[*signature.statements, (ORCID_FROM, added.registry)],
        )
    if added.affiliations:
        written = [("gs:affiliation", text) for text in dict(added.affiliations)]
        signature = signature._replace(
            statements=[*signature.statements, *written, (AFFILIATION_FROM, added.registry)],
            ror_ids=tuple(pair for pair in added.affiliations if pair[1]),
        )
    return signature


def _named(match: Match, answers: Sequence[RegistryAnswer]) -> Match:
    """An organisation that no dump of ROR's describes is described as the answer does."""
    if all(node.is_registered for node in match.nodes):
        return match
    known = {one.id: one for answer in answers for one in answer.organisations}
    nodes = (
        node
        if node.is_registered
        else replace(node, organisation=known.get(node.organisation.id, node.organisation))
        for node in match.nodes
    )
    return Match(match.named, tuple(nodes))


def _misfit(candidate: Candidate) -> str:
    answer, _, key = candidate
    what = f"the DOI {key.removeprefix(DOI)!r}" if key.startswith(DOI) else "its OAI identifier"
    title = foreign_text(next(iter(answer.titles), ""))[:_LONGEST_QUOTE]
    return f"{answer.registry} has another work under {what}, so its answer is not used: {title!r}"
