"""What people who write queries meet: the choice of engine, text search and FROM."""

import os

import pytest
from commands import run
from conftest import serving
from records import BASE

from graphsvc import QueryError, Service
from graphsvc.store.search.query import Search
from graphsvc.store.snapshot.snapshots import Snapshots

COUNT = "SELECT (COUNT(*) AS ?n) {} {{ ?item a bibo:Document }}"


@pytest.mark.parametrize(
    ("query", "header"),
    [
        (COUNT.format(""), 'duckdb; reason="compiled to SQL"'),
        ("SELECT * { <scheme/jel> ?p ?o }", 'oxigraph; reason="a look-up"'),
        ("SELECT * { ?item bibo:doi '10.1/x' ; a ?class ; ?p ?o }", 'oxigraph; reason="a look-up"'),
        ("DESCRIBE <scheme/jel>", 'oxigraph; reason="a look-up"'),
        (
            "SELECT (SHA512(?n) AS ?x) { [] foaf:name ?n }",
            'oxigraph; reason="not compiled: the function SHA512"',
        ),
        (
            "SELECT (0e0 / (?y - ?y) AS ?x) { [] gs:year ?y }",
            'oxigraph; reason="not compiled: NaN or a negative zero"',
        ),
    ],
)
def test_a_header_says_which_engine_ran_and_why(query, header, site):
    response = site.get("sparql", params={"query": query})
    assert (response.status_code, response.headers["Query-Engine"]) == (200, header)


def test_a_fault_in_the_compiler_is_logged_and_counted_and_costs_only_time(demo, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "from graphsvc.query.sparql.compiler import strings\n"
        "strings.FUNCTIONS['STRLEN'] = lambda *_: strings.computed(strings.Kind.INTEGER, 'no sql')"
    )
    query = "SELECT (SUM(STRLEN(?title)) AS ?n) { [] dcterms:title ?title }"
    broken = os.environ | {"PYTHONPATH": str(tmp_path)}
    done = run("query", "--data", demo.data, "-f", "csv", query, env=broken)
    assert done.stdout.split() == ["n", str(demo.query(query).rows[0]["n"])]
    assert "A fault in the query compiler" in done.stderr and "ParserException" in done.stderr
    with serving("serve", "--data", demo.data, env=broken) as site:
        assert "graphsvc_compiler_faults_total 0.0" in site.get("metrics").text
        assert "a fault" in site.get("sparql", params={"query": query}).headers["Query-Engine"]
        assert "graphsvc_compiler_faults_total 1.0" in site.get("metrics").text


def test_explain_leaves_the_result_alone(demo):
    done = run("query", "--data", demo.data, "--explain", "-f", "csv", "output-by-year")
    assert done.stdout.startswith("year,works")
    assert done.stderr.startswith("engine: duckdb\nreason: compiled to SQL\nsql: SELECT")


@pytest.mark.parametrize("dataset", [f"FROM <{BASE}>", "from <> # é\nFROM <urn:other>"])
@pytest.mark.parametrize("rest", ["", "LIMIT 1 VALUES ?x { <<( <a> <b> <c> )>> }"])
def test_from_the_base_url_selects_the_data(dataset, rest, demo):
    rows = demo.query(COUNT.format(dataset) + rest).rows
    assert rows == [{"n": demo.status().counts["item"]}]


def test_from_anything_else_selects_nothing(demo):
    for dataset in "FROM <urn:other>", f"FROM NAMED <{BASE}>":
        assert demo.query(COUNT.format(dataset)).rows == [{"n": 0}]


@pytest.mark.parametrize("words", ["dragon", "Dragon -flood", "zzzzzz"])
@pytest.mark.parametrize(("engine", "more"), [("duckdb", ""), ("oxigraph", "BIND(UUID() AS ?u)")])
def test_text_search_finds_and_ranks_what_search_does(words, engine, more, demo):
    search, said = Search(Snapshots(demo.data).current().search_index, words, {}), []
    hits = [f"{BASE}item/{id}" for id in search.scores()]
    rows = demo.query(
        f"""SELECT ?item (gs:score(?item, '{words}') AS ?score)
        {{ ?item dcterms:title [] FILTER gs:matches(?item, '{words}') {more} }}""",
        explain=said.append,
    )
    scores = {row["item"]: row["score"] for row in rows}
    assert said[0].startswith(f"engine: {engine}")
    assert (sorted(scores), bool(hits)) == (sorted(hits), words != "zzzzzz")
    assert [scores[hit] for hit in hits] == sorted(scores.values(), reverse=True)


def test_text_search_is_the_same_function_on_both_engines(demo):
    query = """SELECT ?s ?o (gs:matches(?o, ?w) AS ?m) (gs:score(?s, ?w) AS ?score) {{
        VALUES ?w {{ "dragon" }} ?s gs:year [] OPTIONAL {{ ?w2 gs:mainItem ?s, ?o }} {}
        FILTER(!gs:matches(?s, "flood")) }} ORDER BY ?s"""
    compiled, plain = (demo.query(query.format(more)) for more in ("", "BIND(UUID() AS ?u)"))
    assert compiled == plain
    assert {row["m"] for row in compiled} == {True, False, None}


def test_with_an_external_engine_text_search_is_refused(demo, ir):
    service = Service(demo.data, engine_url=ir.url)
    with service, pytest.raises(QueryError, match="Text search is not available") as caught:
        service.query("SELECT * { ?item a [] FILTER gs:matches(?item, 'dragon') }")
    assert (caught.value.kind, ir.requests) == ("refused", [])
