"""The graph as a whole, described in VoID and DCAT."""

from flask import Blueprint, Response
from pyoxigraph import Literal, NamedNode, RdfFormat, Triple, parse

from graphsvc.querying.datasets import dataset_of
from graphsvc.rdf.formats import GRAPH_FORMATS
from graphsvc.rdf.iris import graph_prefixes
from graphsvc.sparql.request import Request
from graphsvc.web.cache import cached
from graphsvc.web.context import base_url, last_published, public_url, site, snapshot
from graphsvc.web.negotiation import choose
from graphsvc.web.rdf import rdf_response

routes = Blueprint("dataset", __name__)

_PREFIXES = {"void": "http://rdfs.org/ns/void#", "dcat": "http://www.w3.org/ns/dcat#"}
_DESCRIPTION = """
<#dataset> a void:Dataset, dcat:Dataset ;
    dcterms:title {name} ; dcterms:publisher <{base_url}> ;
    dcterms:description "Publications with their authors, institutions, series and files."@en ;
    foaf:homepage <{root}> ; dcat:landingPage <{root}> ;
    void:uriSpace "{base_url}" ; void:triples {triples} ; void:entities {entities} ;
    void:classes {classes} ;
    void:sparqlEndpoint <{root}sparql> ; void:dataDump <{root}dump.nt.gz> ;
    dcat:distribution <#dump> .
<#dump> a dcat:Distribution ; dcat:downloadURL <{root}dump.nt.gz> ;
    dcat:accessURL <{root}dump.nt.gz> ;
    dcat:mediaType <https://www.iana.org/assignments/media-types/application/n-triples> ;
    dcat:compressFormat <https://www.iana.org/assignments/media-types/application/gzip> .
<#endpoint> a dcat:DataService ; dcterms:title {name} ; dcat:servesDataset <#dataset> ;
    dcat:endpointURL <{root}sparql> ; dcat:endpointDescription <{root}sparql> .
<{base_url}> a foaf:Agent ; foaf:name {name} .
<> a void:DatasetDescription ; foaf:primaryTopic <#dataset> .
"""


@routes.get("/.well-known/void")
def description() -> Response:
    response = rdf_response(_describe(), choose(GRAPH_FORMATS), _PREFIXES)
    response.vary.add("Accept")
    response.last_modified = last_published()
    return response


def _classes() -> dict[str, int]:
    """The number of nodes of each class."""
    query = "SELECT ?class (COUNT(*) AS ?nodes) { [] a ?class } GROUP BY ?class"
    answer = site().engine.run_here(dataset_of(snapshot()), Request(query))
    return {str(row["class"]): int(row["nodes"] or 0) for row in answer.as_result()}


def _describe() -> list[Triple]:
    manifest, settings = snapshot().manifest, site().settings
    classes = cached("classes", _classes)
    vocabularies = graph_prefixes(base_url())
    turtle = [
        *(f"PREFIX {prefix}: <{iri}>" for prefix, iri in (vocabularies | _PREFIXES).items()),
        _DESCRIPTION.format(
            name=Literal(settings.name),
            base_url=base_url(),
            root=public_url(""),
            triples=manifest.triples,
            entities=sum(manifest.counts.values()),
            classes=len(classes),
        ),
        *(f"<#dataset> void:vocabulary <{iri}> ." for iri in vocabularies.values()),
    ]
    for number, (rdf_class, count) in enumerate(sorted(classes.items()), 1):
        turtle.append(f"<#dataset> void:classPartition <#class-{number}> .")
        turtle.append(f"<#class-{number}> void:class <{rdf_class}> ; void:entities {count} .")
    if manifest.published:
        turtle.append(f'<#dataset> dcterms:modified "{manifest.published}"^^xsd:dateTime .')
    for part in ("dataset", "dump", "endpoint") if settings.license else ():
        turtle.append(f"<#{part}> dcterms:license {NamedNode(settings.license)} .")
    quads = parse("\n".join(turtle), RdfFormat.TURTLE, base_iri=public_url(".well-known/void"))
    return [quad.triple for quad in quads]
