"""The properties that an item's page lists generically, as its template has no place for them."""

import re
from typing import NamedTuple

from pyoxigraph import NamedNode

from graphsvc.derive.mapping.values.words import entries
from graphsvc.model.iris import is_reserved
from graphsvc.model.kinds import KINDS
from graphsvc.store.graph import ontology
from graphsvc.store.graph.view import Term, View

# These have a place of their own on the page, or are of use to programs only.
_NOT_LISTED = frozenset(
    """
    rdf:type prov:wasDerivedFrom ore:aggregates foaf:page dcterms:title dcterms:alternative
    dcterms:type dcterms:creator dcterms:contributor dcterms:abstract dcterms:description
    dcterms:subject dcterms:isPartOf dcterms:issued dcterms:modified dcterms:available
    dcterms:publisher dcterms:language dcterms:license dcterms:rights dcterms:accessRights
    dcterms:identifier dcterms:bibliographicCitation bibo:volume bibo:issue bibo:number bibo:pages
    bibo:pageStart bibo:pageEnd bibo:doi bibo:isbn bibo:handle bibo:editor bibo:translator
    gs:signature gs:supervisor gs:degreeGrantor gs:work gs:year gs:sortTitle gs:dateText gs:degree
    gs:thesisNote gs:institution gs:repository gs:oaiIdentifier gs:primaryLink gs:eprintType gs:html
    gs:correctedField cito:cites bibo:status
    """.split()  # noqa: SIM905
) | {kind.named_by for kind in KINDS.values()}


class Fact(NamedTuple):
    heading: str
    texts: list[str]
    nodes: list[Term]  # the values that have a page of their own


def other_facts(view: View, item: NamedNode) -> list[Fact]:
    facts = []
    for name in view.properties(item).keys() - _NOT_LISTED:
        terms = view.all(item, name)
        nodes = [term for term in terms if _has_page(view, term)]
        values = [term.value for term in terms if term not in nodes]
        facts.append(Fact(_heading(view, name), values, nodes))
    return sorted(facts, key=lambda fact: fact.heading)


def _has_page(view: View, term: Term) -> bool:
    return isinstance(term, NamedNode) and is_reserved(term.value, view.base_url)


def _heading(view: View, name: str) -> str:
    """The property's label in our ontology, or else the words in its name."""
    iri = name[1:-1] if name.startswith("<") else view.term(name).value
    words = ontology.labels(view.base_url).get(iri)
    if words is None:
        return as_heading(re.split("[/#:]", iri.rstrip("/#"))[-1].replace("-", " "))
    return words[:1].upper() + words[1:]


def as_heading(name: str) -> str:
    """A name that was made for programs, such as PROJECT_DIRECTOR or issn, as one for readers."""
    words = re.sub("(?<=[a-z])(?=[A-Z])|_", " ", name).lower()
    words = words[:1].upper() + words[1:]
    spellings = {word.lower(): word for word in entries("abbreviations")}
    return re.sub(r"\w+", lambda word: spellings.get(word[0].lower(), word[0]), words)
