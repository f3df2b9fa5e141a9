"""What people who write queries meet: the choice of engine, text search, errors and FROM."""

import pytest
from conftest import run
from records import BASE

from graphsvc import QueryError, Service
from graphsvc.search.query import Search
from graphsvc.snapshot.snapshots import Snapshots

COUNT = "SELECT (COUNT(*) AS ?n) {} {{ ?item a bibo:Document }}"


@pytest.mark.parametrize(
    ("query", "header"),
    [
        (COUNT.format(""), 'duckdb; reason="compiled to SQL"'),
        ("SELECT * { <scheme/jel> ?p ?o }", 'oxigraph; reason="a look-up"'),
        ("SELECT * { ?item bibo:doi '10.1/x' ; a ?class ; ?p ?o }", 'oxigraph; reason="a look-up"'),
        ("DESCRIBE <scheme/jel>", 'oxigraph; reason="not compiled: DESCRIBE"'),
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


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("SELECT * {\n  ?é dct:title 'x:y' }", 'line 2, column 6: the prefix "dct:" is unknown'),
        ("SELECT * {\r\n ?a ?b 'é' FILTR(?a) }", "line 2, column 12: 'FILTR' was not expected"),
        ("SELECT * { ?a ?b ?c\n ?d ?e ?f }", "line 2, column 2: '?d' was not expected"),
        ("SELCT * {}", "line 1, column 1: 'SELCT' was not expected"),
        ("SELECT * { ?a ?b ?c FILTER(?a = ) }", "line 1, column 33: ')' was not expected"),
        ("SELECT * { ?a ?b ?c FILTER(lower(?a)) }", "line 1, column 28: 'lower' was not"),
        ("SELECT * { ?a ?b ?c", "line 1, column 20: it ends too soon"),
        ("SELECT * { ?a ?b 'open }", "it ends too soon; a bracket or a quote may be open"),
        ("SELECT ?a (COUNT(*) AS ?n) { ?a ?b ?c }", "neither in GROUP BY nor inside an aggregate"),
        ("SELECT * { ?a ?b ?c BIND(1 AS ?a) }", "a BIND to a variable that is in use"),
        ("SELECT * { VALUES (?a ?b) { (1) } }", "line 1, column"),
        ("SELECT * { ?a ?b ?c FILTER gs:matches('x') }", "takes a node and a string"),
    ],
)
def test_an_error_says_where_and_what(query, message, demo):
    with pytest.raises(QueryError) as caught:
        demo.query(query)
    assert caught.value.kind == "syntax"
    assert message in str(caught.value)
    assert "expected one of" not in str(caught.value)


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
