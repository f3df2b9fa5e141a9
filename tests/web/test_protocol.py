"""/sparql over real HTTP, with the clients that people use."""

import csv
import io
import json
import os
import shutil
import subprocess

import pytest
import rdflib
import SPARQLWrapper
from conftest import ROOT
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from records import BASE

COUNT = "SELECT (COUNT(*) AS ?n) { ?i a gs:Institution }"
GRAPH = "CONSTRUCT WHERE { ?i gs:country ?c }"
RESULTS = "application/sparql-results+"
COMUNICA = shutil.which(
    "comunica-sparql", path=f"{ROOT / 'node_modules/.bin'}{os.pathsep}{os.environ['PATH']}"
)


def count(response):
    assert response.status_code == 200, response.text
    return int(response.json()["results"]["bindings"][0]["n"]["value"])


def kind(response):
    return response.headers["Content-Type"].partition(";")[0]


def test_get_and_both_posts(site):
    form = {"Content-Type": "application/x-www-form-urlencoded; charset=UTF-8"}
    direct = {"Content-Type": "application/sparql-query; charset=utf-8"}
    assert count(site.get("sparql", params={"query": COUNT, "unknown": "x"})) == 5
    assert count(site.post("sparql", data={"query": COUNT}, headers=form)) == 5
    assert count(site.post("sparql", content=f"{COUNT} # é", headers=direct)) == 5
    assert count(site.get("sparql", params={"query": COUNT + " " * 30_000})) == 5


@pytest.mark.parametrize(
    ("query", "accept", "expected"),
    [
        (COUNT, "*/*", RESULTS + "json"),
        (COUNT, "image/png", RESULTS + "json"),
        (COUNT, "text/html, image/gif, *; q=.2, */*; q=.2", RESULTS + "json"),
        (COUNT, f"application/rdf+xml, {RESULTS}xml", RESULTS + "xml"),
        (COUNT, f"{RESULTS}json;q=0.5, text/csv;charset=utf-8;q=0.9", "text/csv"),
        (COUNT, f"{RESULTS}json;q=0, */*", RESULTS + "xml"),
        (COUNT, "text/tab-separated-values", "text/tab-separated-values"),
        (GRAPH, "*/*", "text/turtle"),
        (GRAPH, f"{RESULTS}xml, application/rdf+xml", "application/rdf+xml"),
        (GRAPH, "application/n-triples", "application/n-triples"),
        (GRAPH, 'application/ld+json;profile="x"', "application/ld+json"),
    ],
)
def test_negotiation_stays_among_the_formats_of_the_query_form(query, accept, expected, site):
    response = site.get("sparql", params={"query": query}, headers={"Accept": accept})
    assert kind(response) == expected
    assert "Accept" in response.headers["Vary"].split(", ")
    if query == GRAPH:
        assert len(rdflib.Graph().parse(data=response.content, format=expected)) == 5
    else:
        parsed = rdflib.query.Result.parse(io.BytesIO(response.content), content_type=expected)
        assert [int(row[0]) for row in parsed] == [5]


@pytest.mark.parametrize(
    ("dataset", "expected"),
    [
        ({"default-graph-uri": "urn:other"}, 0),
        ({"named-graph-uri": "urn:other"}, 0),
        ({"default-graph-uri": ""}, 5),
        ({"default-graph-uri": ["urn:other", BASE]}, 5),
    ],
)
def test_dataset_parameters(dataset, expected, site):
    assert count(site.get("sparql", params={"query": COUNT, **dataset})) == expected
    headers = {"Content-Type": "application/sparql-query"}
    assert count(site.post("sparql", params=dataset, content=COUNT, headers=headers)) == expected


def test_dataset_parameters_overrule_from(site):
    query = COUNT.replace("{", "FROM <urn:other> {")
    assert count(site.get("sparql", params={"query": query})) == 0
    assert count(site.get("sparql", params={"query": query, "default-graph-uri": BASE})) == 5


@pytest.mark.parametrize(
    ("options", "status"),
    [
        ({"data": {"query": "SELECT {"}}, 400),
        ({"data": {"query": ""}}, 400),
        ({"data": {"query": "SELECT (<urn:unknown>(1) AS ?x) {}"}}, 400),
        ({"data": {"query": [COUNT, COUNT]}}, 400),
        ({"data": {"nothing": "x"}}, 400),
        ({"data": {"query": COUNT, "default-graph-uri": "no iri"}}, 400),
        ({"content": b"\xff", "headers": {"Content-Type": "application/sparql-query"}}, 400),
        ({"content": COUNT, "headers": {"Content-Type": "text/plain"}}, 415),
        ({"data": {"query": COUNT + "#" * 400_000}}, 413),
        ({"data": {"update": "CLEAR ALL"}}, 403),
        ({"data": {"query": "PREFIX a: <a:> # x\n DELETE WHERE { ?s ?p ?o }"}}, 403),
        ({"content": "CLEAR ALL", "headers": {"Content-Type": "application/sparql-update"}}, 403),
    ],
)
def test_errors_are_plain_text_that_other_origins_can_read(options, status, site):
    response = site.post("sparql", **options)
    assert (response.status_code, kind(response)) == (status, "text/plain")
    assert response.headers["Access-Control-Allow-Origin"] == "*"


def test_preflight(site):
    response = site.options("sparql", headers={"Access-Control-Request-Method": "POST"})
    assert response.status_code == 200
    assert "POST" in response.headers["Access-Control-Allow-Methods"]
    assert "Content-Type" in response.headers["Access-Control-Allow-Headers"]


@pytest.mark.parametrize(
    ("accepted", "sent"), [("gzip", "gzip"), ("identity", None), ("gzip;q=0", None)]
)
def test_gzip(accepted, sent, site):
    query = {"query": "SELECT * { ?s ?p ?o } LIMIT 99"}
    response = site.get("sparql", params=query, headers={"Accept-Encoding": accepted})
    assert response.headers.get("Content-Encoding") == sent
    assert len(response.json()["results"]["bindings"]) == 99


def test_the_bare_endpoint_describes_itself(site):
    sd = rdflib.Namespace("http://www.w3.org/ns/sparql-service-description#")
    graph = rdflib.Graph().parse(site.endpoint)
    assert (
        str(graph.value(graph.value(None, rdflib.RDF.type, sd.Service), sd.endpoint))
        == site.endpoint
    )


@pytest.mark.parametrize("method", ["GET", "POST", "direct"])
def test_sparqlwrapper(method, site):
    def ask(query, format):
        client = SPARQLWrapper.SPARQLWrapper(site.endpoint, returnFormat=format)
        client.setMethod("GET" if method == "GET" else "POST")
        client.setRequestMethod("postdirectly" if method == "direct" else "urlencoded")
        client.setQuery(query)
        return client.queryAndConvert()

    assert ask(COUNT, "json")["results"]["bindings"][0]["n"]["value"] == "5"
    assert ask("ASK { [] gs:country 'XA' }", "json")["boolean"] is True
    assert ask(COUNT, "xml").getElementsByTagName("literal")[0].firstChild.data == "5"
    assert list(csv.reader(ask(COUNT, "csv").decode().splitlines())) == [["n"], ["5"]]
    assert ask(COUNT, "tsv") == b"?n\n5\n"
    assert [len(ask(GRAPH, format)) for format in ("xml", "rdf+xml", "json-ld")] == [5, 5, 5]
    assert len(rdflib.Graph().parse(data=ask(GRAPH, "turtle"))) == 5
    with pytest.raises(SPARQLWrapper.SPARQLExceptions.QueryBadFormed):
        ask("SELECT {", "json")


@pytest.mark.parametrize("method", ["GET", "POST", "POST_FORM"])
def test_rdflib_sparqlstore(method, site):
    graph = rdflib.Graph(SPARQLStore(site.endpoint, method=method))
    atlantis = graph.value(None, rdflib.URIRef(f"{BASE}ontology#country"), rdflib.Literal("XA"))
    assert rdflib.Literal("University of Atlantis", "en") in graph.objects(
        atlantis, rdflib.FOAF.name
    )
    assert len(graph.query(GRAPH).graph) == 5


@pytest.mark.skipif(not COMUNICA, reason="Comunica is not installed; .ci/run shows how")
def test_comunica_finds_out_that_this_is_an_endpoint(site):
    query = f"SELECT ?c {{ ?i <{BASE}ontology#country> ?c }} ORDER BY ?c"
    done = subprocess.run([COMUNICA, site.endpoint, query], capture_output=True, timeout=120)
    assert [row["c"].strip('"') for row in json.loads(done.stdout)] == [
        "XA",
        "XE",
        "XL",
        "XL",
        "XU",
    ]
