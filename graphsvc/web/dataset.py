"""The graph as a whole, described in VoID and DCAT."""

from collections.abc import Iterable, Iterator, Mapping

from flask import Blueprint, Response
from pyoxigraph import Literal, NamedNode, RdfFormat, Triple, parse

from graphsvc.model.formats import GRAPH_FORMATS
from graphsvc.model.iris import graph_prefixes, short_id
from graphsvc.model.prefixes import VOID_PREFIXES
from graphsvc.query.census import count_partitions, count_terms
from graphsvc.web.census import counted
from graphsvc.web.context import base_url, last_published, public_url, site, snapshot
from graphsvc.web.negotiation import choose
from graphsvc.web.rdf import rdf_response

routes = Blueprint("dataset", __name__)

_DESCRIPTION = """
<#dataset> a void:Dataset, dcat:Dataset ;
    dcterms:title {name} ; dcterms:publisher <{base_url}> ;
    dcterms:description "Publications with their authors, institutions, series and files."@en ;
    foaf:homepage <{root}> ; dcat:landingPage <{root}> ;
    void:uriSpace "{base_url}" ; void:triples {triples} ; void:entities {entities} ;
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
    response = rdf_response(_describe(), choose(GRAPH_FORMATS), VOID_PREFIXES)
    response.vary.add("Accept")
    response.last_modified = last_published()
    return response


def _describe() -> list[Triple]:
    manifest, settings = snapshot().manifest, site().settings
    vocabularies = graph_prefixes(base_url())
    turtle = [
        _DESCRIPTION.format(
            name=Literal(settings.name),
            base_url=base_url(),
            root=public_url(""),
            triples=manifest.triples,
            entities=sum(manifest.counts.values()),
        ),
        *(f"<#dataset> void:vocabulary <{iri}> ." for iri in vocabularies.values()),
    ]
    turtle += partitions("<#dataset>")
    if manifest.published:
        turtle.append(f'<#dataset> dcterms:modified "{manifest.published}"^^xsd:dateTime .')
    for part in ("dataset", "dump", "endpoint") if settings.license else ():
        turtle.append(f"<#{part}> dcterms:license {NamedNode(settings.license)} .")
    return read_turtle(turtle, public_url(".well-known/void"))


def read_turtle(lines: Iterable[str], address: str) -> list[Triple]:
    """The triples of a description at this address, which uses our prefixes and those of VoID."""
    prefixes = graph_prefixes(base_url()) | VOID_PREFIXES
    declared = (f"PREFIX {prefix}: <{iri}>" for prefix, iri in prefixes.items())
    quads = parse("\n".join([*declared, *lines]), RdfFormat.TURTLE, base_iri=address)
    return [quad.triple for quad in quads]


def partitions(dataset: str) -> Iterator[str]:
    """The dataset's classes and properties in Turtle, with each class's own properties.

    This is the shape that SIB's sparql-editor and sparql-llm read.
    """
    terms, in_classes = counted(count_terms), counted(count_partitions)
    if terms is None or in_classes is None:
        yield f'{dataset} rdfs:comment "Some of its partitions cannot be counted just now."@en .'
    if terms is None:
        return
    yield f"{dataset} void:classes {len(terms.classes)} ; void:properties {len(terms.properties)} ."
    for iri, triples in terms.properties.items():
        yield f"{dataset} void:propertyPartition <#property-{short_id(iri)}> ."
        yield f"<#property-{short_id(iri)}> void:property <{iri}> ; void:triples {triples} ."
    for number, (rdf_class, nodes) in enumerate(terms.classes.items(), 1):
        yield f"{dataset} void:classPartition <#class-{number}> ."
        yield f"<#class-{number}> void:class <{rdf_class}> ; void:entities {nodes} ."
        for iri, partition in (in_classes or {}).get(rdf_class, {}).items():
            name = f"#class-{number}-{short_id(iri)}"
            yield f"<#class-{number}> void:propertyPartition <{name}> ."
            yield f"<{name}> void:property <{iri}> ; void:triples {partition.triples} ."
            yield from _by_object(name, "void:class", partition.targets)
            yield from _by_object(name, "void-ext:datatype", partition.datatypes)


def _by_object(partition: str, link: str, counts: Mapping[str, int]) -> Iterator[str]:
    for iri, triples in counts.items():
        yield f"<{partition}> {link}Partition <{partition}-{short_id(iri)}> ."
        yield f"<{partition}-{short_id(iri)}> {link} <{iri}> ; void:triples {triples} ."
