"""A publication as one repository describes it. Nothing here has an IRI yet."""

from typing import NamedTuple

from graphsvc.model.names import Name, PersonId
from graphsvc.model.values import Date, Identifier, Link, PropertyValue, Subject, Term, Text, Title


class Signature(NamedTuple):
    """A name on one item."""

    name: Name
    printed: str
    corporate: bool
    roles: list[Term]
    ids: list[PersonId]
    statements: list[PropertyValue]
    mailboxes: tuple[str, ...] = ()  # evidence for matching, and never published
    uncorrected: Name | None = None  # the record's, if the operator has corrected it
    ror_ids: tuple[tuple[str, str], ...] = ()  # each after the affiliation that it is given for

    @property
    def affiliations(self) -> list[str]:
        """As they are matched with organisations: each with the ROR ID that is stated for it."""
        stated = dict(self.ror_ids)
        texts = [str(text) for name, text in self.statements if name == "gs:affiliation" and text]
        return [text for text in texts if text not in stated] + list(map(" ".join, self.ror_ids))


class Venue(NamedTuple):
    """A journal, a series or a host book."""

    rdf_class: str
    title: Text | None
    identifiers: list[Identifier]
    within: list["Venue"]
    statements: list[PropertyValue]


class ObjectFile(NamedTuple):
    url: Link
    access: Term | None
    version: Term | None
    statements: list[PropertyValue]
    is_supplement: bool = False  # data, an appendix or a summary, rather than the item itself


class Funding(NamedTuple):
    """A funder, a grant or a project, or a funder with one of those."""

    funder: str  # its name, or else one of its ids
    funder_ids: tuple[str, ...] = ()  # the IRIs of its funder DOI and its ROR ID
    number: str = ""
    title: str = ""
    programme: str = ""
    funder_code: str = ""  # as in info:eu-repo/grantAgreement/EC

    @property
    def affiliation(self) -> str:
        """Its funder as it is matched with an organisation; empty if it has none."""
        return " ".join([self.funder, *self.funder_ids])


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
    statements: list[PropertyValue]
    embargo_end: Date | None = None
    version: Term | None = None  # of its files, where the record states one for them all
    funding: tuple[Funding, ...] = ()
    supplements: tuple[Link, ...] = ()  # the data and software that belong to it
    supplement_to: tuple[Link, ...] = ()  # the papers that it belongs to
    other_versions: tuple[str, ...] = ()  # their DOIs, or the one DOI of them all
    unknown_types: tuple[str, ...] = ()  # the record's type words that no crosswalk has
    doubts: tuple[str, ...] = ()  # the kinds of value that were left out as doubtful
    oai_identifier: str = ""
    datestamp: Date | None = None
    sets: tuple[str, ...] = ()
    namespace: str = ""  # of the record's metadata
    provenance: tuple[Provenance, ...] = ()  # of a record that was passed on; the latest first

    @property
    def dois(self) -> list[str]:
        return [id.value for id in self.identifiers if id.scheme == "doi"]

    @property
    def affiliations(self) -> list[str]:
        """Those of its names, and its funders."""
        found = [
            text for s in self.signatures if s.statements or s.ror_ids for text in s.affiliations
        ]
        return [*dict.fromkeys(found + [f.affiliation for f in self.funding if f.funder])]
