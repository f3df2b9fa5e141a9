"""A resource map as an Atom entry, after the ORE 1.0 user guide."""

import re
from functools import cache

from lxml import etree
from lxml.builder import ElementMaker
from pyoxigraph import Literal, NamedNode, Triple

from graphsvc.model.iris import graph_prefixes
from graphsvc.model.prefixes import RDF_PREFIXES
from graphsvc.read.namespaces import xml_name
from graphsvc.read.parsing import XML_LANG, Element
from graphsvc.store.graph.view import Term, View
from graphsvc.web.negotiation import ATOM
from graphsvc.web.ore import MAP_FORMATS, ResourceMap
from graphsvc.web.rdf import by_subject, triples_of

_ATOM = "http://www.w3.org/2005/Atom"
_ORE = RDF_PREFIXES["ore"]
_ORE_ATOM = "http://www.openarchives.org/ore/atom/"
_PLAIN = RDF_PREFIXES["xsd"] + "string"


def atom_entry(map: ResourceMap, view: View) -> bytes:
    item, base_url = NamedNode(map.aggregation), map.creator
    namespaces: dict[str | None, str] = {None: _ATOM, "oreatom": _ORE_ATOM}
    namespaces.update(graph_prefixes(base_url).items())
    e = ElementMaker(namespace=_ATOM, nsmap=namespaces)
    entry = e.entry(
        e.id(f"{map.iri(ATOM)}#entry"),
        *(_text(e.title(), title) for title in view.all(item, "dcterms:title")),
        e.updated(map.modified),
        e.link(rel="self", type=ATOM.media_type, href=map.iri(ATOM)),
        e.link(rel=f"{_ORE}describes", href=item.value),
        e.link(rel="alternate", type="text/html", href=f"{item.value}.html"),
        e.source(e.author(e.name(map.creator_name), e.uri(base_url))),
        e.category(term=f"{_ORE}Aggregation", scheme=_ORE, label="Aggregation"),
    )
    for other in MAP_FORMATS:
        if other is not ATOM:
            address = map.iri(other)
            entry.append(e.link(rel=f"{_ORE}isDescribedBy", type=other.media_type, href=address))
    authors = set(view.all(item, "dcterms:creator"))
    for signature in view.signatures(item):
        for agent in view.all(signature, "gs:agent"):
            role = "author" if agent in authors else "contributor"
            entry.append(e(role, e.name(view.label(signature)), e.uri(agent.value)))
    if abstract := view.one(item, "dcterms:abstract"):
        entry.append(_text(e.summary(), abstract))
    for resource in dict.fromkeys(view.files(item) + view.all(item, "ore:aggregates")):
        details = {
            "type": view.text(resource, "dcterms:format"),
            "title": view.text(resource, "dcterms:description"),
        }
        stated = {name: value for name, value in details.items() if value}
        entry.append(e.link(rel=f"{_ORE}aggregates", href=resource.value, **stated))
    _add_triples(etree.SubElement(entry, f"{{{_ORE_ATOM}}}triples"), triples_of(map.description))
    return etree.tostring(entry, encoding="utf-8", xml_declaration=True, pretty_print=True)


def _text(element: Element, term: Term) -> Element:
    element.text = term.value
    if isinstance(term, Literal) and term.language:
        element.set(XML_LANG, term.language)
    return element


@cache
def _element_name(predicate: str) -> str:
    return re.sub(r"^(.*?)([A-Za-z_][\w-]*)$", r"{\1}\2", predicate)


def _add_triples(parent: Element, triples: list[Triple]) -> None:
    """Add triples as plain rdf:Description elements, which is all that oreatom:triples may hold."""
    for subject, statements in by_subject(triples).items():
        assert isinstance(subject, NamedNode)
        about = {xml_name("rdf:about"): subject.value}
        description = etree.SubElement(parent, xml_name("rdf:Description"), about)
        for statement in statements:
            name = _element_name(statement.predicate.value)
            element, value = etree.SubElement(description, name), statement.object
            if isinstance(value, NamedNode):
                element.set(xml_name("rdf:resource"), value.value)
            elif isinstance(value, Literal):
                _text(element, value)
                if not value.language and value.datatype.value != _PLAIN:
                    element.set(xml_name("rdf:datatype"), value.datatype.value)
