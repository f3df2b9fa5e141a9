"""Linked data over real HTTP: every IRI answers, and every item has its ORE maps."""

import feedparser
import pytest
import rdflib
from conftest import serving
from lxml import etree, html
from rdflib.namespace import DCTERMS, FOAF, RDF
from records import BASE, deletion, name, record, response
from shapes import as_rdflib, assert_conforms

from graphsvc import Service

ORE = rdflib.Namespace("http://www.openarchives.org/ore/terms/")
GS = rdflib.Namespace(f"{BASE}ontology#")
TYPES = {
    "ttl": "text/turtle",
    "rdf": "application/rdf+xml",
    "jsonld": "application/ld+json",
    "nt": "application/n-triples",
}


def path(iri):
    return iri.removeprefix(BASE)


@pytest.fixture(scope="module")
def item(demo):
    pattern = """?x dcterms:isPartOf/gs:repecHandle [] ; ore:aggregates/gs:version [] ;
        gs:signature/gs:position 2"""
    return rdflib.URIRef(demo.values(pattern)[0])


def test_the_demo_is_clean_and_conforms_to_the_shapes(demo):
    assert (demo.summary.added, demo.summary.admin_files, demo.summary.problems) == (391, 5, [])
    assert_conforms(as_rdflib(demo.triples()))


@pytest.mark.parametrize(
    ("accept", "extension"),
    [
        *((media_type, extension) for extension, media_type in TYPES.items()),
        ("application/atom+xml", "atom"),
        ("text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8", "html"),
        ("*/*", "ttl"),
    ],
)
def test_an_item_answers_303(accept, extension, item, site):
    answer = site.get(path(item), headers={"Accept": accept})
    assert (answer.status_code, answer.headers["Vary"]) == (303, "Accept")
    assert answer.headers["Location"] == f"/{path(item)}.{extension}"


@pytest.mark.parametrize("extension", TYPES)
def test_a_map_is_valid_ore_and_needs_no_second_request(extension, item, site, demo):
    answer = site.get(f"{path(item)}.{extension}")
    assert answer.headers["Content-Type"].startswith(TYPES[extension])
    graph = rdflib.Graph().parse(data=answer.content, format=TYPES[extension])
    this = rdflib.URIRef(f"{item}.{extension}")
    assert list(graph.subject_objects(ORE.describes)) == [(this, item)]
    assert (this, RDF.type, ORE.ResourceMap) in graph
    assert graph.value(graph.value(this, DCTERMS.creator), FOAF.name)
    assert graph.value(this, DCTERMS.modified, any=False).value.tzinfo
    assert all(r.startswith("http") and r != item for r in graph.objects(item, ORE.aggregates))
    assert graph.connected()
    for route, stated in [
        (DCTERMS.creator / FOAF.name, "dcterms:creator/foaf:name"),
        (GS.signature / GS.printedName, "gs:signature/gs:printedName"),
        (ORE.aggregates / DCTERMS.accessRights, "ore:aggregates/dcterms:accessRights"),
        (~ORE.proxyIn / ORE.proxyFor, "^ore:proxyIn/ore:proxyFor"),
        (DCTERMS.isPartOf / DCTERMS.title, "dcterms:isPartOf/dcterms:title"),
    ]:
        assert (
            set(map(str, graph.objects(item, route)))
            == set(demo.values(f"<{item}> {stated} ?x"))
            != set()
        )


def test_the_atom_map(item, site, demo):
    body = site.get(f"{path(item)}.atom").content
    parsed = feedparser.parse(body)
    (entry,) = parsed.entries
    assert not parsed.bozo

    def links(rel):
        return sorted(link.href for link in entry.links if link.rel == str(rel).lower())

    assert (links("self"), links(ORE.describes)) == ([f"{item}.atom"], [str(item)])
    assert links(ORE.aggregates) == demo.values(f"<{item}> ore:aggregates ?x")
    assert [entry.title] == demo.values(f"<{item}> dcterms:title ?x")
    assert entry.updated_parsed
    assert (entry.tags[0].term, entry.source.author_detail.name) == (
        str(ORE.Aggregation),
        "graphsvc",
    )

    root = etree.fromstring(body)
    names = demo.query(
        f"SELECT ?n {{ <{item}> gs:signature [ gs:printedName ?n ; gs:position ?p ] }} ORDER BY ?p"
    )
    assert [n.text for n in root.iterfind("{*}author/{*}name")] == [row["n"] for row in names]
    triples = root.find("{*}triples")
    triples.tag = f"{{{RDF}}}RDF"
    embedded = set(rdflib.Graph().parse(data=etree.tostring(triples), format="xml"))
    whole = set(rdflib.Graph().parse(data=site.get(f"{path(item)}.nt").content, format="nt"))
    assert len(whole - embedded) == 12  # what a map says of itself
    assert embedded < whole


def test_every_kind_of_minted_iri_dereferences(demo, site):
    rows = demo.query(
        f"""SELECT (SAMPLE(?node) AS ?x) {{ ?node a ?class FILTER STRSTARTS(STR(?node), "{BASE}") }}
        GROUP BY ?class"""
    )
    iris = {row["x"] for row in rows} | {f"{BASE}ontology#Signature"}
    assert len({path(iri).split("/")[0] for iri in iris}) == 11
    for iri in iris:
        answer = site.get(path(iri), headers={"Accept": "text/turtle"}, follow_redirects=True)
        if iri.endswith(".xml"):
            assert etree.fromstring(answer.content).find(".//{*}mods") is not None
            continue
        assert (rdflib.URIRef(iri), RDF.type, None) in rdflib.Graph().parse(data=answer.content)
        page = site.get(path(iri), headers={"Accept": "text/html"}, follow_redirects=True)
        assert page.status_code == 200
        assert html.fromstring(page.text).findtext(".//h1")


def test_a_scholars_short_address_leads_to_their_items(demo, site):
    row = demo.query("SELECT * { ?i dcterms:creator ?a . ?a gs:scholarId ?id } LIMIT 1").rows[0]
    graph = rdflib.Graph().parse(
        data=site.get(f"scholar/{row['id']}", follow_redirects=True).content
    )
    assert (rdflib.URIRef(row["i"]), DCTERMS.creator, rdflib.URIRef(row["a"])) in graph


@pytest.mark.parametrize(
    "address", ["item/unknown", "author/a%20%3Cb.ttl", "scholar/x", "ontology.x"]
)
def test_what_never_was_is_404(address, site):
    assert site.get(address).status_code == 404


def test_the_server_follows_ingests_and_what_is_gone_stays_410(bench):
    with serving("serve", "--data", bench.data) as site:

        def anything():
            return site.get("sparql", params={"query": "ASK { ?s ?p ?o }"}).json()["boolean"]

        assert (anything(), site.get("").status_code) == (False, 200)
        bench.load(response(record(1, more=name("Gus", "Madeup"))))
        iris = [
            path(iri) for iri in bench.query("SELECT * { ?i dcterms:creator ?a }").rows[0].values()
        ]
        assert (anything(), [site.get(iri).status_code for iri in iris]) == (True, [303, 303])
        for step in (lambda: bench.load(response(deletion(1))), bench.rebuild):
            step()
            assert not anything()
            assert {site.get(iri + end).status_code for iri in iris for end in ("", ".ttl")} == {
                410
            }


def test_under_a_path_prefix(bench):
    Service(bench.data, base_url="https://graph.example/eo/").ingest(
        bench.write(response(record()))
    )
    (item,) = bench.values("?x gs:work []")
    with serving("serve", "--data", bench.data) as site:
        answer = site.get(item.removeprefix("https://graph.example/eo/"))
        assert answer.headers["Location"] == item.removeprefix("https://graph.example") + ".ttl"
        assert "<https://graph.example/eo/sparql>" in site.get("sparql").text
