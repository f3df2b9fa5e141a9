"""Collects the statements of one item or Admin file."""

from collections.abc import Iterable

from graphsvc.mapping.crosswalks import Term
from graphsvc.mapping.reader import Statement
from graphsvc.mapping.values.base import Link, LocalLink, Text
from graphsvc.mapping.values.dates import Date
from graphsvc.mapping.values.xhtml import RichText
from graphsvc.rdf.claims import Claim, Weight
from graphsvc.rdf.iris import is_reserved
from graphsvc.rdf.turtle import Node, body_of, literal

_DATE_TYPES = {4: "xsd:gYear", 7: "xsd:gYearMonth", 10: "xsd:date"}


class Description:
    """`own` has the bodies of nodes only this source describes; `claims` are on shared ones."""

    def __init__(
        self, base_url: str, own: Iterable[Node] = (), claims: Iterable[Claim] = ()
    ) -> None:
        self._base_url = base_url
        self.own, self.claims = dict(own), set(claims)

    def state(self, subject: str, statements: Iterable[str]) -> None:
        self.own[subject] = body_of(statements)

    def claim(self, subject: str, weight: int, statements: Iterable[str]) -> None:
        if body := body_of(statements):
            self.claims.add((subject, int(weight), body))

    def is_foreign(self, url: str) -> bool:
        """Whether an address is not one of our own IRIs, so that a record may describe it."""
        return not is_reserved(url, self._base_url)

    def lines(self, statements: Iterable[Statement]) -> list[str]:
        """Mapped values as statements in Turtle. Those that are None are left out."""
        lines = []
        for predicate, value in statements:
            if value is not None:
                lines.append(f"{predicate} {self.term(value)}")
            if isinstance(value, RichText) and value.html:
                lines.append(f"gs:html {literal(value.html, value.language)}")
        return lines

    def term(self, value: object) -> str:
        """A mapped value as Turtle. The label or the language of an IRI becomes a claim."""
        if isinstance(value, str):
            return f"<{value}>" if isinstance(value, Link) else literal(value)
        if isinstance(value, Text | RichText):
            return literal(value.value, value.language)
        if isinstance(value, Date):
            return f'"{value.value}"^^{_DATE_TYPES.get(len(value.value), "xsd:dateTime")}'
        if isinstance(value, Term):
            if value.label:
                label = f"rdfs:label {literal(value.label, 'en')}"
                self.claims.add((f"<{value.iri}>", int(Weight.ADDITIVE), label))
            return f"<{value.iri}>"
        if isinstance(value, LocalLink):
            if self.is_foreign(value.link):
                language = f"dcterms:language {literal(value.language)}"
                self.claim(f"<{value.link}>", Weight.ADDITIVE, [language])
            return f"<{value.link}>"
        if isinstance(value, int):
            return str(value)
        raise TypeError(f"{value!r} has no form in the graph")
