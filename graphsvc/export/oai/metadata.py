"""What the writers of all metadata formats share."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from graphsvc.derive.mapping.access import EMBARGOED, access_of, own_files
from graphsvc.derive.mapping.values.citations import SERIES
from graphsvc.export.oai.markup import Markup
from graphsvc.model.item import Item, Signature, Venue
from graphsvc.model.values import Date, Link, PropertyValue, RichText, Term, Text

SEMANTICS = "info:eu-repo/semantics/"
# The genres that info:eu-repo has a term for. Our crosswalk uses those terms as its keys.
_EU_REPO_GENRES = frozenset(
    """
    annotation article bachelorThesis book bookPart bookReview conferenceItemNotInProceedings
    conferenceObject conferencePaper conferencePoster conferenceProceedings
    contributionToPeriodical doctoralThesis lecture masterThesis other patent preprint report
    reportPart researchProposal review studentThesis technicalDocumentation workingPaper
    """.split()  # noqa: SIM905
)


class Facts:
    """The statements about an item, a name, a venue or a file, by property."""

    def __init__(self, statements: Iterable[PropertyValue]) -> None:
        self._found: dict[str, list[Text]] = {}
        for name, value in statements:
            if value:
                text = _as_text(value)
                if text not in (known := self._found.setdefault(name, [])):
                    known.append(text)

    def texts(self, name: str) -> list[Text]:
        return self._found.get(name, [])

    def all(self, name: str) -> list[str]:
        return [text.value for text in self.texts(name)]

    def first(self, name: str) -> str:
        return next(iter(self.all(name)), "")


class Record(NamedTuple):
    """One item, as it is being given out."""

    id: str
    iri: str
    datestamp: str
    item: Item
    access: Term | None  # today, for formats that cannot say when the embargo on a file ends
    facts: Facts

    @property
    def opens(self) -> str:
        """The day on which its embargo ends, while it is under one."""
        return access_of(self.item).opens if self.access == EMBARGOED else ""

    @property
    def version(self) -> Term | None:
        return next((file.version for file in own_files(self.item) if file.version), None)

    @property
    def review(self) -> str:
        """PeerReviewed or NonPeerReviewed, as EPrints says it; empty if that is not known."""
        name = self.facts.first("bibo:status").rpartition("/")[2]
        return name[:1].upper() + name[1:]

    @property
    def relations(self) -> list[tuple[str, Link]]:
        """The addresses of its supplements and its papers, each after DataCite's relation type."""
        item = self.item
        return [("IsSupplementedBy", other) for other in item.supplements] + [
            ("IsSupplementTo", other) for other in item.supplement_to
        ]

    @property
    def pages(self) -> list[str]:
        return [*(self.item.pages or self.item.links)]

    @property
    def venue(self) -> Venue | None:
        """The journal or the book, or else the series."""
        return min(self.item.venues, key=lambda venue: venue.rdf_class == SERIES, default=None)

    def identifiers(self, scheme: str) -> list[str]:
        return list(dict.fromkeys(i.value for i in self.item.identifiers if i.scheme == scheme))

    def other_identifiers(self) -> list[str]:
        """The identifiers that are of no known scheme, nor a page's or file's address."""
        known = {*(id.given for id in self.item.identifiers if id.scheme), *self.pages}
        known.update(file.url for file in self.item.files)
        given = [*self.facts.all("dcterms:identifier"), *(i.given for i in self.item.identifiers)]
        return [value for value in dict.fromkeys(given) if value not in known]


class MetadataFormat(NamedTuple):
    prefix: str
    namespace: str
    schema: str
    write: Callable[[Record], Markup]


def eu_repo_genre(genre: Term) -> str:
    """A genre's info:eu-repo term; empty if there is none."""
    return SEMANTICS + genre.key if genre.key in _EU_REPO_GENRES else ""


def inverted(signature: Signature) -> str:
    """A name as catalogues have it: "van Os, R.G."."""
    name = signature.name
    return ", ".join(filter(None, (name.family, name.given, name.suffix)))


def _as_text(value: object) -> Text:
    if isinstance(value, Text | RichText):
        return Text(value.value, value.language)
    if isinstance(value, Term):
        return Text(value.iri)
    return Text(value.value if isinstance(value, Date) else str(value))
