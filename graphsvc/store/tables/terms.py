"""How an RDF term becomes one integer.

An id is a rank followed by 16 bits of tag. The rank stands for the term's text, and ranks are in
the order of their texts, so texts can be compared and sorted without being read. The tag stands
for the rest: the kind of term, and its language or datatype. A small integer is its own rank.
"""

import re
from collections.abc import Sequence
from datetime import datetime
from enum import StrEnum, auto
from typing import NamedTuple, TypeAlias

from pyoxigraph import BlankNode, Literal, NamedNode, Quad, Store

from graphsvc.model.prefixes import RDF_PREFIXES

Term: TypeAlias = NamedNode | BlankNode | Literal

XSD = RDF_PREFIXES["xsd"]
TAG_BITS = 16
TAG_MASK = 2**TAG_BITS - 1
RANK_BITS = 45  # which leaves room in a sort key for the kind of term
END_OF_RANKS = 2**RANK_BITS


class Kind(StrEnum):
    BLANK = auto()
    IRI = auto()
    STRING = auto()  # with or without a language
    BOOLEAN = auto()
    INTEGER = auto()
    DECIMAL = auto()
    FLOAT = auto()
    DOUBLE = auto()
    YEAR = auto()
    YEAR_MONTH = auto()
    DATE = auto()
    UTC_DATE = auto()
    DATETIME = auto()
    UTC_DATETIME = auto()
    OPAQUE = auto()  # of a datatype that SPARQL does not know
    IRREGULAR = auto()  # any other literal that may have a value, such as a duration or NaN


_DAY, _TIME = r"\d{4}-\d\d-\d\d", r"T\d\d:\d\d:\d\d"
_FLOATING = r"-?INF|(?!-0$)-?\d+(\.\d+)?"
# The canonical spellings of each kind. Dates of one kind sort by their text as by their value.
_SPELLINGS = {
    Kind.BOOLEAN: ("boolean", "true|false"),
    Kind.INTEGER: ("integer", r"-?\d{1,19}"),
    Kind.DECIMAL: ("decimal", r"-?\d{1,20}(\.\d{1,18})?"),
    Kind.FLOAT: ("float", _FLOATING),
    Kind.DOUBLE: ("double", _FLOATING),
    Kind.YEAR: ("gYear", r"\d{4}"),
    Kind.YEAR_MONTH: ("gYearMonth", r"\d{4}-\d\d"),
    Kind.DATE: ("date", _DAY),
    Kind.UTC_DATE: ("date", f"{_DAY}Z"),
    Kind.DATETIME: ("dateTime", _DAY + _TIME),
    Kind.UTC_DATETIME: ("dateTime", f"{_DAY}{_TIME}Z"),
}
DATATYPES = {kind: XSD + name for kind, (name, _) in _SPELLINGS.items()}
SPELLINGS = {kind: re.compile(pattern, re.ASCII) for kind, (_, pattern) in _SPELLINGS.items()}
NUMBERS = Kind.INTEGER, Kind.DECIMAL, Kind.FLOAT, Kind.DOUBLE  # each is promoted to the next
DATES = Kind.YEAR, Kind.YEAR_MONTH, Kind.DATE, Kind.UTC_DATE, Kind.DATETIME, Kind.UTC_DATETIME
_WITHOUT_VALUE = {XSD + name for name in ("anyURI", "language", "normalizedString", "token")}


class Tag(NamedTuple):
    number: int
    kind: Kind
    label: str = ""  # the language of a string, or the datatype of another literal

    @property
    def datatype(self) -> str:
        """The datatype of a literal; empty for a node."""
        if self.kind is Kind.STRING:
            return f"{RDF_PREFIXES['rdf']}langString" if self.label else f"{XSD}string"
        return DATATYPES.get(self.kind, self.label)


IRI_TAG = Tag(0, Kind.IRI)
PLAIN_TAG = Tag(1, Kind.STRING)
SMALL_INTEGER_TAG = Tag(2, Kind.INTEGER)
FIRST_TAGS = IRI_TAG, PLAIN_TAG, SMALL_INTEGER_TAG


def classify(term: Term) -> tuple[Kind, str]:
    """The kind and the label of a canonical term."""
    if not isinstance(term, Literal):
        return Kind.IRI if isinstance(term, NamedNode) else Kind.BLANK, ""
    datatype = term.datatype.value
    if term.language or datatype == f"{XSD}string":
        return Kind.STRING, term.language or ""
    if not datatype.startswith(XSD) or datatype in _WITHOUT_VALUE:
        return Kind.OPAQUE, datatype
    for kind, its_datatype in DATATYPES.items():
        if datatype == its_datatype and _is_spelling_of(kind, term.value):
            is_small = kind is Kind.INTEGER and abs(int(term.value)) < END_OF_RANKS // 2
            return kind, "" if is_small else datatype
    return Kind.IRREGULAR, datatype


def ending(kind: Kind, label: str) -> str:
    """The language tag or datatype that follows a literal's closing quote."""
    return label and (f"@{label}" if kind is Kind.STRING else f"^^<{label}>")


def _is_spelling_of(kind: Kind, text: str) -> bool:
    if not SPELLINGS[kind].fullmatch(text):
        return False
    if kind in DATES:
        try:
            datetime.fromisoformat((local := text.rstrip("Z")) + "0001-01-01"[len(local) :])
        except ValueError:
            return False
    return kind is not Kind.INTEGER or -(2**63) <= int(text) < 2**63


def canonical(terms: Sequence[Term]) -> list[Term]:
    """The terms as Oxigraph keeps them: "01"^^xsd:int, for one, becomes "1"^^xsd:integer."""
    if all(classify(term)[0] in (Kind.IRI, Kind.STRING) for term in terms):
        return list(terms)
    store, anything = Store(), NamedNode("urn:term")
    store.extend(Quad(NamedNode(f"n:{n}"), anything, term) for n, term in enumerate(terms))
    kept = {str(quad.subject): quad.object for quad in store}
    return [kept[f"<n:{n}>"] for n in range(len(terms))]
