"""The values that a record's fields have once they are cleaned."""

from typing import Any, NamedTuple

USUAL_RANK = 2

PropertyValue = tuple[str, Any]  # a property, such as dcterms:abstract, and one of these values


class Text(NamedTuple):
    value: str
    language: str = ""


class Link(str):
    """A valid absolute IRI."""

    __slots__ = ()


class LocalLink(NamedTuple):
    """The address of a page or an image in one language."""

    link: Link
    language: str


class RichText(NamedTuple):
    value: str  # plain
    language: str
    html: str  # sanitised; empty if there was no markup


class Date(NamedTuple):
    """`value` is YYYY, YYYY-MM, YYYY-MM-DD or YYYY-MM-DDThh:mm:ssZ."""

    value: str

    @property
    def year(self) -> int:
        return int(self.value[:4])

    @property
    def to_the_day(self) -> str:
        """The value as an OAI-PMH datestamp, which has at least a day."""
        return self.sortable[: max(len(self.value), len("YYYY-MM-DD"))]

    @property
    def sortable(self) -> str:
        return self.value + "0000-01-01T00:00:00Z"[len(self.value) :]


class Title(NamedTuple):
    text: Text
    sort_key: str


class Identifier(NamedTuple):
    given: str
    scheme: str = ""  # doi, issn, isbn or handle, where it is a valid one
    value: str = ""


class Subject(NamedTuple):
    """A keyword has only a label; a class has a scheme and a code."""

    label: Text
    scheme: str = ""
    code: str = ""


class Term(NamedTuple):
    """A term of a controlled vocabulary, such as a genre, a role or an access right."""

    key: str
    iri: str
    label: str = ""
    rdf_class: str = ""  # of an item of this genre
    host: str = ""  # the class of what such an item appears in, failing better evidence
    property: str = ""  # from an item to someone in this role
    eprint: str = ""  # the genre in the EPrints or DCMI vocabulary
    rank: int = USUAL_RANK  # how specific a genre is; 0 or less means vague
