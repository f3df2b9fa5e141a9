"""Pushing the graph to real Virtuoso, and answering queries from there."""

import random
import shutil

import peers
import pytest
from commands import run
from conftest import ROOT, Bench, arguments_for, serving, wait_until
from papers import paper
from random_records import ADMIN_FILES, event
from records import deletion, record, response

from graphsvc import GraphsvcError, Pushed, QueryError, Service, SettingsError

pytestmark = pytest.mark.skipif(not shutil.which("virtuoso-t"), reason="Virtuoso is not installed")
MOST_ROWS = 5000
EVERYTHING = "SELECT ?s ?p ?o { ?s ?p ?o }"


@pytest.fixture(scope="module")
def virtuoso(tmp_path_factory):
    folder = tmp_path_factory.mktemp("virtuoso")
    with peers.virtuoso(folder, folder, most_rows=MOST_ROWS) as server:
        yield server


@pytest.fixture
def pushing(virtuoso, tmp_path):
    """Each test has a base URL, and so a graph, of its own."""
    base_url = f"https://graph.example/{tmp_path.name}/"
    with (
        Bench(tmp_path, base_url=base_url, push_url=virtuoso.as_administrator("sparql-auth")) as b,
        Service(b.data, engine_url=virtuoso.endpoint) as b.there,
    ):
        yield b


@pytest.fixture(scope="module")
def outsourced(virtuoso, demo, tmp_path_factory):
    """A replica of the demo whose queries run on Virtuoso."""
    folder = tmp_path_factory.mktemp("replica")
    demo.replicate(folder / "data")
    upload = virtuoso.as_administrator("sparql-graph-crud-auth")
    pushed = run(
        *("push", virtuoso.as_administrator("sparql-auth"), "--graph-store-url", upload),
        *("--data", folder / "data"),
    )
    assert pushed.stdout == f"added {demo.status().triples}, removed 0\n", pushed.stderr
    with Bench(folder, engine_url=virtuoso.endpoint) as service:
        yield service


def triples(service):
    return {tuple(row.values()) for row in service.query(EVERYTHING)}


@pytest.mark.parametrize("name", sorted(path.stem for path in (ROOT / "queries").glob("*.rq")))
def test_every_named_query_has_the_same_answer_there(name, demo, outsourced):
    for params in arguments_for(demo, name):
        assert outsourced.query(name, params=params) == demo.query(name, params=params)


def test_the_endpoint_answers_from_there_in_every_form(demo, outsourced):
    def ask(query, **more):
        return outsourced.get("/sparql", query_string={"query": query, **more})

    count = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"
    assert ask(count, format="csv").text.split() == ["n", str(demo.status().triples)]
    assert ask("ASK { <scheme/jel> a skos:ConceptScheme }").json["boolean"] is True
    assert ask("ASK { <scheme/jel> a gs:Work }").json["boolean"] is False
    harmless = "SELECT (xsd:integer('1') > (0) AS ?from) ('from <a>(b:c(' AS ?service) {}"
    assert outsourced.query(harmless).rows[0]["service"] == "from <a>(b:c("
    casts = "# PREFIX gs: <old> xsd: x\nSELECT # n:\n (3-xsd:integer('1') AS ?n) {[] a gs:Work}"
    assert outsourced.query(casts).rows[0] == {"n": 2}
    example = f"BASE <http://localhost:8000/>\nPREFIX gs: <ontology#>\n{count}"
    assert ask(example, format="csv").text == ask(count, format="csv").text
    names = "CONSTRUCT WHERE { ?x a gs:Institution ; foaf:name ?name }"
    lines = demo.query_as(names, "nt").decode().splitlines()
    assert sorted(ask(names, format="nt").text.splitlines()) == sorted(lines)
    assert outsourced.get("/queries/totals.csv").data == demo.query("totals").to_csv()


@pytest.mark.parametrize(
    ("query", "kind"),
    [
        ("INSERT DATA { GRAPH <urn:x> { <urn:a> <urn:b> <urn:c> } }", "refused"),
        ("SELECT * { SERVICE <urn:elsewhere> { ?s ?p ?o } }", "refused"),
        ("SELECT * FROM <urn:elsewhere> { ?s ?p ?o }", "refused"),
        ('SELECT * { ?s ?p "\\u0022" }', "refused"),
        ("ASK {} #\r", "refused"),
        ('DEFINE get:soft "soft" SELECT * { ?s ?p ?o }', "syntax"),
        ("SELECT (<bif:length>('a') AS ?x) {}", "syntax"),
        ("SELECT * { FILTER (false && EXISTS { FILTER (<bif:length>('a')) }) }", "syntax"),
        ("PREFIX xsd: <bif:> SELECT * { FILTER (false && xsd:string #\n (1)) }", "syntax"),
        ("PREFIX xsd: <bif:> SELECT * { FILTER (false && xsd:string(1)) }", "syntax"),
        ("SELECT * { FILTER (false && EXISTS { FILTER (xsd:gDay #\n ('a')) }) }", "refused"),
        ("SELECT * { ?a foaf:name ?b . ?c foaf:name ?d }", "limit"),
    ],
)
def test_the_guards_hold_there_too(outsourced, query, kind):
    with pytest.raises(QueryError) as caught:
        outsourced.query(query)
    assert caught.value.kind == kind


def test_the_limits_hold_there_too(outsourced, virtuoso):
    def kind_of(query, **settings):
        settings = {"engine_url": virtuoso.endpoint, **settings}
        with Service(outsourced.data, **settings) as service, pytest.raises(QueryError) as caught:
            service.query(query)
        return caught.value.kind

    slow = "SELECT (COUNT(*) AS ?n) { ?a foaf:name ?b . ?c ?d ?e FILTER CONTAINS(STR(?e), ?b) }"
    assert kind_of("SELECT * { ?s ?p ?o } LIMIT 500", query_result_size=0.01) == "limit"
    assert kind_of(slow, query_timeout=0.5) == "timeout"
    assert kind_of("totals", engine_url=f"http://127.0.0.1:{peers.free_port()}/") == "busy"


def test_the_engine_may_want_a_password(demo, outsourced, virtuoso):
    signed_in = virtuoso.as_administrator("sparql-auth")
    with Service(demo.data, engine_url=signed_in) as service:
        assert service.query("totals") == demo.query("totals")
    wrong = signed_in.replace("@", "x@")
    with Service(demo.data, engine_url=wrong) as service, pytest.raises(QueryError) as caught:
        service.query("totals")
    assert caught.value.kind == "busy" and "127.0.0.1" not in str(caught.value)


def test_the_engines_other_graphs_cannot_be_seen(outsourced, virtuoso):
    graphs = "SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }"
    others = [row["g"] for row in outsourced.query(graphs, endpoint=virtuoso.endpoint)]
    assert len(others) > 1
    assert not outsourced.query(graphs)
    for other in set(others) - {"http://localhost:8000/"}:
        assert not outsourced.query(f"SELECT * {{ GRAPH <{other}> {{ ?s ?p ?o }} }}")
        asked = {"query": EVERYTHING, "default-graph-uri": other}
        assert outsourced.get("/sparql", query_string=asked).json["results"]["bindings"] == []


def test_after_the_first_push_only_changes_are_sent(pushing):
    rng, before = random.Random(1), set()
    for start in range(0, 24, 4):
        pushing.load(rng.choice(ADMIN_FILES), *(event(rng, start + day) for day in range(2)))
        pushing.load(*(event(rng, start + day) for day in range(2, 4)))
        if start == 12:
            pushing.rebuild()
        now = pushing.triples()
        assert pushing.push() == Pushed(len(now - before), len(before - now))
        assert triples(pushing.there) == triples(pushing)
        before = now
    pushing.rebuild()
    assert pushing.push() == Pushed(0, 0)


def test_harvested_text_stays_text(pushing):
    title = 'A \\u0022 \\\\u0022 "} } ; DROP ALL ; # \\ é 😀'
    pushing.load(response(record(1, title)))
    pushing.push()
    assert [row["t"] for row in pushing.there.query("SELECT ?t { [] dcterms:title ?t }")] == [title]
    pushing.load(response(deletion(1, "2030-01-01")))
    pushing.push()
    assert not triples(pushing.there)


def test_a_push_that_was_cut_off_is_made_good(pushing):
    def cut_off(step, done, total):
        raise KeyboardInterrupt

    pushing.load(paper(1, "Gus Madeup", title="First"))
    with pytest.raises(KeyboardInterrupt):
        pushing.push(progress=cut_off)
    pushing.push()
    pushing.load(paper(1, "Ada Exampleton", title="Second", stamp="2030-01-01"))
    with pytest.raises(KeyboardInterrupt):
        pushing.push(progress=cut_off)
    pushing.load(paper(1, "Gus Madeup", title="First", stamp="2031-01-01"))
    pushing.push()
    assert triples(pushing.there) == triples(pushing)


def test_after_a_restore_the_store_loses_what_the_graph_has_lost(pushing):
    pushing.load(paper(1, "Gus Madeup"))
    pushing.backup(backup := pushing.folder / "backup")
    pushing.load(paper(2, "Ada Exampleton"))
    pushing.push()
    for service in (pushing, pushing.there):
        service.close()
    shutil.copytree(backup, pushing.data, dirs_exist_ok=True)
    for number in (3, 4):
        pushing.load(paper(number, "Gus Madeup"))
    pushing.push()
    assert triples(pushing.there) == triples(pushing)


def test_the_schedule_pushes(pushing, virtuoso):
    pushing.load(paper(1, "Gus Madeup"))
    assert "graphsvc_push_behind 1.0" in pushing.get("/metrics").text
    options = "--data", pushing.data, "--push-url", virtuoso.as_administrator("sparql-auth")
    with serving("serve", "--schedule", *options) as site:
        wait_until(lambda: "graphsvc_push_behind 0.0" in site.get("/metrics").text)
    assert triples(pushing.there) == triples(pushing)


def test_a_store_that_lost_its_graph_is_filled_again_with_full(pushing, virtuoso):
    pushing.load(paper(1, "Gus Madeup"))
    pushing.push()
    virtuoso.sql(f"SPARQL CLEAR GRAPH <{pushing.status().base_url}>")
    assert not triples(pushing.there)
    assert pushing.push(full=True).added == pushing.status().triples
    assert triples(pushing.there) == triples(pushing)


def test_a_wrong_password_is_reported_and_not_shown(pushing, virtuoso):
    pushing.load(paper(1))
    wrong = virtuoso.as_administrator("sparql-auth").replace(":dba@", ":sesame@")
    with pytest.raises(GraphsvcError, match="answered 401") as caught:
        Service(pushing.data, push_url=wrong).push()
    assert "sesame" not in str(caught.value)


@pytest.mark.parametrize("password", ["sesame#1", "1/sesame", "sesame＃"])
def test_a_password_with_signs_is_not_shown(password):
    with pytest.raises(SettingsError, match="percent-encoded") as caught:
        Service(push_url=f"http://dba:{password}@store.example/sparql")
    assert "sesame" not in str(caught.value)


def test_a_withdrawal_is_pushed_at_once_and_a_purge_reloads_the_store(pushing):
    pushing.load(response(*(record(n, f"Title {n}") for n in (1, 2, 3))))
    pushing.push()
    for number, purge in ((1, False), (2, True)):
        pushing.withdraw(pushing.item(number), reason="asked", purge=purge)
        assert f"Title {number}" not in {value for _, _, value in triples(pushing.there)}
        assert len(triples(pushing.there)) == pushing.status().triples
