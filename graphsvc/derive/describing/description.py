"""Collects the statements of one item, partner or repository."""

from collections.abc import Iterable

from graphsvc.model.claims import Claim, Weight, packed
from graphsvc.model.iris import is_reserved
from graphsvc.model.statements import Statement, date, integer, link, literal
from graphsvc.model.values import Date, Link, LocalLink, PropertyValue, RichText, Term, Text


class Description:
    """`own` has the nodes that nothing else describes, and `claims` are on shared ones.

    Only the writer needs the claims, and a reader saves time by leaving them out.
    """

    def __init__(self, base_url: str, with_claims: bool = True) -> None:
        self._base_url, self.with_claims = base_url, with_claims
        self.own: dict[str, list[Statement]] = {}
        self.claims: set[Claim] = set()
        self.misfits: list[str] = []  # a message on each identifier that linking did not believe

    def state(self, node: str, statements: Iterable[Statement]) -> None:
        self.own[node] = list(dict.fromkeys(statements))

    def claim(self, node: str, weight: int, statements: list[Statement]) -> None:
        if statements and self.with_claims:
            self.claims.add((node, int(weight), packed(statements)))

    def label(self, term: Term) -> None:
        if term.label:
            self.claim(term.iri, Weight.ADDITIVE, [literal("rdfs:label", term.label, "en")])

    def is_foreign(self, url: str) -> bool:
        """Whether an address is not one of our own IRIs, so that a record may describe it."""
        return not is_reserved(url, self._base_url)

    def statements(self, values: Iterable[PropertyValue]) -> list[Statement]:
        """Mapped values as statements. Those that are None are left out."""
        found = []
        for predicate, value in values:
            if value is not None:
                found.append(self.statement(predicate, value))
                if isinstance(value, RichText) and value.html:
                    found.append(literal("gs:html", value.html, value.language))
        return found

    def statement(self, predicate: str, value: object) -> Statement:
        """A mapped value as a statement. The label or the language of an IRI becomes a claim."""
        if isinstance(value, str):
            return (
                link(predicate, str(value))
                if type(value) is Link
                else literal(predicate, str(value))
            )
        if isinstance(value, Text | RichText):
            return literal(predicate, value.value, value.language)
        if isinstance(value, Date):
            return date(predicate, value.value)
        if isinstance(value, Term):
            self.label(value)
            return link(predicate, value.iri)
        if isinstance(value, LocalLink):
            if self.is_foreign(value.link):
                language = literal("dcterms:language", value.language)
                self.claim(str(value.link), Weight.ADDITIVE, [language])
            return link(predicate, str(value.link))
        if isinstance(value, int):
            return integer(predicate, value)
        raise TypeError(f"{value!r} has no form in the graph")
