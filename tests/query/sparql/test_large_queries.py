"""Queries that are long, or that would be vast if they were answered naively."""

import random

import pytest
from pyoxigraph import Literal, NamedNode, Quad
from two_engines import BASE, as_for_a_user, content, in_both_stores

NODES = 3000
WANTED = range(0, 2000, 2)


@pytest.fixture(scope="module")
def stores(tmp_path_factory):
    """Nodes with a name and a number, among which nearly each leads to every other."""
    rng, node = random.Random(0), lambda name: NamedNode(f"{BASE}{name}")
    quads = [Quad(node(n), node("name"), Literal(f"N{n}.")) for n in range(NODES)]
    quads += [Quad(node(n), node("number"), Literal(n)) for n in range(NODES)]
    quads += [
        Quad(node(n % NODES), node("p"), node(rng.randrange(NODES))) for n in range(8 * NODES)
    ]
    return in_both_stores(quads, tmp_path_factory.mktemp("t") / "t")


def joined(test, operator):
    return f" {operator} ".join(test.format(n) for n in WANTED)


@pytest.mark.parametrize(
    ("condition", "count"),
    [
        ("LCASE(STR(?name)) IN (" + joined("'n{}.'", ",") + ")", 1000),
        (f"?n / 2 NOT IN ({joined('{}.0', ',')})", NODES - 750),
        (joined("?name = UCASE('n{}.')", "||"), 1000),
        (joined("STRSTARTS(?name, 'N{}.')", "||"), 1000),
        (joined("CONTAINS(LCASE(?name), 'n{}.')", "||"), 1000),
        (joined("(?n >= {0} && ?name = 'N{0}.')", "||"), 1000),
        (joined("!STRENDS(?name, 'N{}.')", "&&"), NODES - 1000),
        (joined("?name != 'N{}.'", ") FILTER ("), NODES - 1000),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_thousand_tests_are_compiled(condition, count, stores):
    query = f"SELECT (COUNT(*) AS ?c) {{ ?s :name ?name ; :number ?n FILTER ({condition}) }}"
    answer = as_for_a_user(stores, query)
    assert (answer.engine, answer.as_result().rows) == ("duckdb", [{"c": count}])


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * { ?a :p+ ?b } LIMIT 10",
        "SELECT DISTINCT ?n ?m { ?a :p* ?b . ?a :name ?n . ?b :name ?m } OFFSET 50 LIMIT 10",
        "SELECT ?n { { SELECT * { ?a (:p/:p)+ ?b } LIMIT 10 } ?b :name ?n } ORDER BY ?n",
    ],
)
def test_the_first_rows_of_a_vast_path_need_no_more_than_those(query, stores):
    answer = as_for_a_user(stores, query)
    assert (len(content(answer)[1]), answer.reason.endswith("very many")) == (10, True)


def test_pages_of_a_look_up_and_of_a_larger_result_fit_together(stores):
    for pattern in ":1 :p/:p ?b", ":1 :p/:p/:p/:p ?b":
        whole = content(as_for_a_user(stores, query := f"SELECT ?b {{ {pattern} }}"))[1]
        pages = "LIMIT 5", "OFFSET 5 LIMIT 20", "OFFSET 25"
        rows = [row for page in pages for row in content(as_for_a_user(stores, query + page))[1]]
        assert sorted(rows) == sorted(whole)


def test_pages_of_a_query_that_is_compiled_in_part_fit_together(stores):
    query = "SELECT ?a (xsd:int(COUNT(*)) AS ?n) { ?a :p/:p/:p ?b } GROUP BY ?a"
    pages = [as_for_a_user(stores, f"{query} LIMIT 500 OFFSET {n}") for n in range(0, NODES, 500)]
    assert all(page.reason.startswith("not compiled") for page in pages)
    assert len({row for page in pages for row in content(page)[1]}) == NODES


def test_a_thousand_nested_brackets_are_no_trouble(demo):
    nested = "(" * 1000 + "?y = 0" + "".join(f" || ?y = {2020 - n})" for n in range(1000))
    count = "SELECT (COUNT(*) AS ?n) {{ [] gs:year ?y FILTER ({}) }}"
    assert demo.query(count.format(nested)) == demo.query(count.format("?y <= 2020"))
