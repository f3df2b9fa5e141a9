"""A statement about a node: a predicate and a term, as a plain value.

A node is named by its path, such as `author/abc`, if it is ours, and else by its IRI. A predicate,
a class or a datatype is named with a prefix, such as `foaf:name`, or else as `<IRI>`.
"""

from collections.abc import Collection

from msgspec import Struct

# The types of term, besides "" for a string, "@en" for one in a language, and a datatype's name.
LINK, NAME = "link", "name"
TYPE, INTEGER = "rdf:type", "xsd:integer"
_DATE_TYPES = {4: "xsd:gYear", 7: "xsd:gYearMonth", 10: "xsd:date"}
_LONGEST_TEXT = 3_000_000  # characters; Oxigraph reads no term of more than 16 MB


class Statement(Struct, frozen=True, order=True, array_like=True, gc=False):
    predicate: str
    value: str
    type: str

    @property
    def language(self) -> str:
        return self.type[1:] if self.type.startswith("@") else ""


Node = tuple[str, Collection[Statement]]  # with no statements, the node is gone


def link(predicate: str, node: str) -> Statement:
    return Statement(predicate, node, LINK)


def is_a(rdf_class: str) -> Statement:
    return Statement(TYPE, rdf_class, NAME)


def literal(predicate: str, text: str, language: str = "") -> Statement:
    return Statement(predicate, text[:_LONGEST_TEXT], f"@{language}" if language else "")


def integer(predicate: str, number: int) -> Statement:
    return Statement(predicate, str(number), INTEGER)


def boolean(predicate: str, value: bool) -> Statement:
    return Statement(predicate, str(value).lower(), "xsd:boolean")


def date(predicate: str, value: str) -> Statement:
    """A year, a month, a day or a moment, with the datatype that its length implies."""
    return Statement(predicate, value, _DATE_TYPES.get(len(value), "xsd:dateTime"))


def is_ours(node: str) -> bool:
    """Whether a node is named by a path. No path has a colon, and every IRI has one."""
    return ":" not in node
