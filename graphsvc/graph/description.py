"""What one source, an item or an Admin file, puts in the graph.

A source describes its own nodes outright. Of nodes that it shares with other sources it only makes
claims, and `resolve` turns all the claims on a node into its description. Neither depends on the
order of arrival, which is why updating a snapshot and rebuilding it give the same triples.

Statements are lines of Turtle without their subject, such as `foaf:name "Ada"`.
"""

from collections.abc import Iterable
from enum import IntEnum
from json.encoder import encode_basestring

from graphsvc.graph.iris import is_reserved
from graphsvc.mapping.crosswalks import Term
from graphsvc.mapping.reader import Statement
from graphsvc.mapping.values.base import Link, LocalLink, Text
from graphsvc.mapping.values.dates import Date
from graphsvc.mapping.values.xhtml import RichText

_DATE_TYPES = {4: "xsd:gYear", 7: "xsd:gYearMonth", 10: "xsd:date"}

Claim = tuple[str, int, str]  # a subject, a weight, and statements joined by line ends


class Weight(IntEnum):
    ADDITIVE = 0  # holds beside every other claim
    FALLBACK = 1  # holds only where nothing better is claimed
    STATED = 2  # by a record; for each property, the claim that most records make wins
    REGISTERED = 3  # by an Admin file, which overrules records


def literal(value: str, language: str = "") -> str:
    """A JSON string is a Turtle string."""
    return f"{encode_basestring(value)}@{language}" if language else encode_basestring(value)


class Description:
    def __init__(self, base_url: str) -> None:
        self._base_url = base_url
        self.own: dict[str, list[str]] = {}
        self.claims: set[Claim] = set()

    def state(self, subject: str, lines: Iterable[str]) -> None:
        self.own[subject] = list(dict.fromkeys(lines))

    def claim(self, subject: str, weight: Weight, lines: Iterable[str]) -> None:
        if body := "\n".join(sorted(set(lines))):
            self.claims.add((subject, weight.value, body))

    def is_foreign(self, url: str) -> bool:
        return not is_reserved(url, self._base_url)

    def lines(self, statements: Iterable[Statement]) -> list[str]:
        lines = []
        for predicate, value in statements:
            if value is not None:
                lines.append(f"{predicate} {self.term(value)}")
            if isinstance(value, RichText) and value.html:
                lines.append(f"gs:html {literal(value.html, value.language)}")
        return lines

    def term(self, value: object) -> str:
        if isinstance(value, str):
            return f"<{value}>" if isinstance(value, Link) else encode_basestring(value)
        if isinstance(value, Text | RichText):
            return literal(value.value, value.language)
        if isinstance(value, Date):
            return f'"{value.value}"^^{_DATE_TYPES.get(len(value.value), "xsd:dateTime")}'
        if isinstance(value, Term):
            if value.label:
                label = f"rdfs:label {literal(value.label, 'en')}"
                self.claims.add((f"<{value.iri}>", Weight.ADDITIVE.value, label))
            return f"<{value.iri}>"
        if isinstance(value, LocalLink):
            if self.is_foreign(value.link):
                language = f"dcterms:language {literal(value.language)}"
                self.claim(f"<{value.link}>", Weight.ADDITIVE, [language])
            return f"<{value.link}>"
        if isinstance(value, int):
            return str(value)
        raise TypeError(f"{value!r} has no form in the graph")


def resolve(claims: Iterable[tuple[int, str, int]]) -> list[str]:
    """A shared node's statements, from each claim's weight, body and number of sources."""
    lines: dict[str, None] = {}
    settled: set[str] = set()
    ranked = sorted(claims, key=lambda c: (c[0], c[2], len(c[1]), c[1]), reverse=True)
    for weight, body, _ in ranked:
        offered = body.split("\n")
        if weight != Weight.ADDITIVE:
            offered = [line for line in offered if line.partition(" ")[0] not in settled]
            settled.update(line.partition(" ")[0] for line in offered)
        lines.update(dict.fromkeys(offered))
    return list(lines)
