"""A publication as one repository describes it. Nothing here has an IRI yet."""

from typing import NamedTuple

from graphsvc.mapping.crosswalks import Term
from graphsvc.mapping.reader import Statement
from graphsvc.mapping.values.base import Link, Text
from graphsvc.mapping.values.dates import Date
from graphsvc.mapping.values.identifiers import Identifier
from graphsvc.mapping.values.names import Name
from graphsvc.mapping.values.person_ids import PersonId
from graphsvc.mapping.values.subjects import Subject
from graphsvc.mapping.values.titles import Title


class Signature(NamedTuple):
    """A name on one item."""

    name: Name
    printed: str
    corporate: bool
    roles: list[Term]
    ids: list[PersonId]
    statements: list[Statement]
    mailboxes: tuple[str, ...] = ()  # evidence for matching, and never published
    uncorrected: Name | None = None  # the record's, if the operator has corrected it


class Venue(NamedTuple):
    """A journal, a series or a host book."""

    rdf_class: str
    title: Text | None
    identifiers: list[Identifier]
    within: list["Venue"]
    statements: list[Statement]


class ObjectFile(NamedTuple):
    url: Link
    access: Term | None
    version: Term | None
    statements: list[Statement]


class Provenance(NamedTuple):
    """Where an aggregator harvested a record, as the OAI provenance container states it."""

    harvested: str
    is_altered: bool
    base_url: str
    identifier: str
    datestamp: str
    namespace: str


class Item(NamedTuple):
    title: Title
    alternatives: list[Text]
    genre: Term
    issued: Date | None
    year: int | None
    access: Term | None
    signatures: list[Signature]
    venues: list[Venue]
    identifiers: list[Identifier]
    subjects: list[Subject]
    files: list[ObjectFile]
    pages: list[Link]  # start pages
    links: list[Link]  # other addresses that may lead to the item
    statements: list[Statement]
    embargo_end: Date | None = None
    unknown_types: tuple[str, ...] = ()  # the record's type words that no crosswalk has
    doubts: tuple[str, ...] = ()  # the kinds of value that were left out as doubtful
    oai_identifier: str = ""
    datestamp: Date | None = None
    sets: tuple[str, ...] = ()
    namespace: str = ""  # of the record's metadata
    provenance: tuple[Provenance, ...] = ()  # of a record that was passed on; the latest first
