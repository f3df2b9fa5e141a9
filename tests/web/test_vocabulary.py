"""What tells a newcomer, or their tools, which terms the graph has: /ontology and VoID."""

from collections import Counter, defaultdict

import pytest
import rdflib
from conftest import text_of
from pyoxigraph import Literal, RdfFormat, parse
from rdflib.namespace import RDF, SKOS, VOID
from records import BASE, record, response
from sparql_llm.utils import get_schema_for_endpoint

DCTERMS, GS = "http://purl.org/dc/terms/", f"{BASE}ontology#"
IN_CLASSES = """PREFIX ext: <http://ldf.fi/void-ext#>
SELECT ?class ?p ?object ?n {
  { ?part void:triples ?n } UNION {
    ?part void:classPartition|ext:datatypePartition ?inner .
    ?inner void:class|ext:datatype ?object ; void:triples ?n
  }
  ?part void:property ?p ; ^void:propertyPartition/void:class ?class
}"""


@pytest.fixture(scope="module")
def triples(demo):
    return [quad.triple for quad in parse("\n".join(demo.triples()), RdfFormat.N_TRIPLES)]


def test_the_ontology_has_every_term_in_use_with_its_count_and_an_example(demo, triples):
    uses = Counter(triple.predicate.value for triple in triples)
    uses.update(t.object.value for t in triples if t.predicate.value == str(RDF.type))
    graph = rdflib.Graph().parse(data=demo.get("/ontology.ttl").text)
    rows = graph.query(
        "SELECT * { [] void:class|void:property ?term ; void:entities|void:triples ?n }"
    )
    assert {str(row.term): int(row.n) for row in rows} == uses
    assert {str(term) for term in graph.subjects(SKOS.example)} == {*uses}
    assert demo.query(f"ASK {{ {graph.value(rdflib.URIRef(f'{GS}year'), SKOS.example)} }}")

    page = demo.page("/ontology.html")
    said = {name.get("id"): text_of(name.getnext()) for name in page.iter("dt")}
    assert f"{uses[f'{DCTERMS}title']:,} triples, such as <" in said["dcterms:title"]
    assert f"Analyses count works, not items. {uses[f'{GS}Work']} nodes" in said["Work"]
    assert said["Enrichment"].endswith("It is in no triple.") and "function" in said["matches"]
    assert sum("such as <" in text for text in said.values()) == len(uses)


def test_the_counts_follow_the_graph(bench):
    for number in 1, 2:
        bench.load(response(record(number)))
        entry = bench.page("/ontology.html").get_element_by_id("oaiIdentifier").getnext()
        assert f"{number} triple" in text_of(entry)


@pytest.mark.parametrize("address", ["/.well-known/void", "/sparql"])
def test_void_counts_each_classs_properties_by_what_they_lead_to(address, demo, triples):
    classes, counts = defaultdict(list), Counter()
    for subject, _, rdf_class in (t for t in triples if t.predicate.value == str(RDF.type)):
        classes[subject].append(rdf_class.value)
    for subject, predicate, object in triples:
        targets = [object.datatype.value] if isinstance(object, Literal) else classes[object]
        counts.update((c, predicate.value, t) for c in classes[subject] for t in ["None", *targets])
    rows = (
        rdflib.Graph().parse(data=demo.get(address).text).query(IN_CLASSES, initNs={"void": VOID})
    )
    assert {tuple(map(str, row[:3])): int(row.n) for row in rows} == counts


def test_sparql_llm_learns_the_schema_from_the_endpoint(site):
    schema = get_schema_for_endpoint(site.endpoint)
    assert "http://xmlns.com/foaf/0.1/Person" in schema[f"{GS}Signature"][f"{GS}agent"]
    assert schema[f"{GS}Signature"][f"{GS}position"] == ["http://www.w3.org/2001/XMLSchema#integer"]


def test_the_home_page_leads_a_client_that_asks_for_rdf_to_void(site):
    assert (None, VOID.sparqlEndpoint, None) in rdflib.Graph().parse(str(site.base_url))
    for accept in "*/*", "text/html,application/xml;q=0.9,*/*;q=0.8":
        answer = site.get("", headers={"Accept": accept})
        assert (answer.status_code, answer.links["describedby"]["url"]) == (
            200,
            "/.well-known/void",
        )
        assert "Accept" in answer.headers["Vary"].split(", ")
