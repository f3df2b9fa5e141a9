"""The graph as a whole: its description in VoID and DCAT, and its dump."""

import threading
import zlib
from collections.abc import Iterator
from itertools import islice

from flask import Blueprint, Response, abort
from pyoxigraph import Literal, NamedNode, RdfFormat, Triple, parse, serialize

from graphsvc.querying.datasets import dataset_of
from graphsvc.rdf.formats import GRAPH_FORMATS
from graphsvc.rdf.iris import graph_prefixes
from graphsvc.snapshot.snapshot import Snapshot
from graphsvc.sparql.request import Request
from graphsvc.web.cache import cached
from graphsvc.web.context import base_url, here, last_published, site, snapshot
from graphsvc.web.negotiation import choose
from graphsvc.web.rdf import rdf_response

routes = Blueprint("dataset", __name__)

_BATCH = 5000
_dumps = threading.BoundedSemaphore(2)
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
            root=here(""),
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
    quads = parse("\n".join(turtle), RdfFormat.TURTLE, base_iri=here(".well-known/void"))
    return [quad.triple for quad in quads]


@routes.get("/dump.nt.gz")
def dump() -> Response:
    """It is written while it is sent, so it takes no disk and is never out of date."""
    if not _dumps.acquire(blocking=False):
        abort(503, "Two dumps are being sent already. Try again shortly.")
    response = Response(_compressed(snapshot()), mimetype="application/gzip")
    response.call_on_close(_dumps.release)
    response.implicit_sequence_conversion = False
    response.set_etag(snapshot().manifest.published or "empty", weak=True)
    response.last_modified = last_published()
    return response


def _compressed(held: Snapshot) -> Iterator[bytes]:
    """A store's iterator must stay on its thread, which under WSGI it does."""
    packer = zlib.compressobj(3, wbits=zlib.MAX_WBITS | 16)
    quads = held.store.quads_for_pattern(None, None, None)
    while lines := serialize(islice(quads, _BATCH), format=RdfFormat.N_TRIPLES):
        yield packer.compress(lines)
    yield packer.flush()
