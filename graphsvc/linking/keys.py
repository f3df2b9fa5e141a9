"""The keys from which IRIs are minted. They are part of every IRI, so they never change."""

from collections.abc import Container

from graphsvc.mapping.admin import Entry
from graphsvc.mapping.item import Signature, Venue
from graphsvc.mapping.values.person_ids import PersonId
from graphsvc.mapping.values.subjects import Subject
from graphsvc.mapping.values.text import folded

# A title of nothing but these is some institution's own, whoever else has one like it.
_GENERIC_WORDS = frozenset(
    """working discussion research technical occasional policy staff economic economics paper papers
    report reports series memorandum memoranda note notes bulletin newsletter proceedings annual
    thesis theses in of the wp dp document documents de travail cahiers""".split()  # noqa: SIM905
)
_STRONGEST_FIRST = ("dai", "orcid", "isni")


def item(repository: str, identifier: str) -> str:
    return f"{repository} {identifier}"


def best_id(ids: list[PersonId], registered: Container[str]) -> PersonId | None:
    """A DAI that an Admin file registers, else any DAI, else an ORCID iD, else an ISNI."""
    return min(
        ids,
        key=lambda id: (id.key not in registered, _STRONGEST_FIRST.index(id.scheme), id.key),
        default=None,
    )


def named(signature: Signature, repository: str) -> str:
    """Without an identifier, one name in one repository is one agent."""
    kind = "body" if signature.corporate else "name"
    return f"{kind} {repository} {folded(str(signature.name))}"


def scholar(partner: str, entry: Entry) -> str:
    dai = entry.values.first("DAI")
    return str(dai.key) if dai else f"scholar {partner} {entry.id}"


def repec_series(handle: str) -> str:
    return f"handle {handle.lower()}"


def venue(venue: Venue, year: int | None, repository: str) -> str:
    is_book = venue.rdf_class == "bibo:Book"
    scheme = "isbn" if is_book else "issn"
    numbers = [id.value for id in venue.identifiers if id.scheme == scheme]
    if numbers or not venue.title:
        return f"{scheme} {min(numbers or (id.value for id in venue.identifiers))}"
    title = folded(venue.title.value)
    scope = f"{repository} " if _GENERIC_WORDS.issuperset(title.split()) else ""
    # Books called "Proceedings of ..." come out every year.
    return f"book {year} {scope}{title}" if is_book else scope + title


def subject(subject: Subject) -> str:
    if subject.scheme:
        return f"class {subject.scheme} {subject.code}"
    return f"keyword {subject.label.language} {subject.label.value.casefold()}"
