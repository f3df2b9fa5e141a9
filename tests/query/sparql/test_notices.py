"""A valid query that cannot give what was meant is told so."""

import pytest
from commands import run
from conftest import text_of
from lxml import html
from papers import paper

TYPO = "SELECT * { ?item gs:yaer ?year }"
SAID = "The predicate gs:yaer is in no triple. The nearest that is in use is gs:year."


def notices(site, pattern, select="*"):
    response = site.get("sparql", params={"query": f"SELECT {select} {{ {pattern} }}"})
    assert response.status_code == 200, response.text
    return response.headers.get_list("Query-Notice")


@pytest.mark.parametrize(
    ("pattern", "words"),
    [
        (
            "?i dcterms:titel ?t",
            "dcterms:titel is in no triple. The nearest that is in use is dcterms:title.",
        ),
        ("?i gs:year ?y OPTIONAL { ?i dcterms:doi ?d }", "in use is bibo:doi."),
        ("?i dcterms:subject/skos:boarder* ?s", "in use is skos:broader."),
        (
            "?i a bibo:document",
            "The class bibo:document is in no triple. The nearest that is in use is bibo:Document.",
        ),
        ("VALUES ?class { gs:Wrok } ?i a ?class", "in use is gs:Work."),
        ("?i ?p ?o FILTER (?p = <http://purl.org/dc/elements/1.1/creator>)", "is dcterms:creator."),
        ("?i gs:année ?y", "gs:ann%C3%A9e is in no triple"),
        ("?i foaf:name 'University of Atlantis'", "A string with a tag never equals one without."),
        ("?i foaf:name ?t FILTER (LCASE(?t) IN ('a', 'b'))", "Compare them with STR()."),
        (
            "?i gs:year ?y FILTER (?y > '2020-01-01'^^xsd:date)",
            'gs:year, which is a number, with "2020-01-01", which is a date',
        ),
        ("?i dcterms:issued ?d FILTER (2015 < ?d)", "Compare years as numbers, with YEAR()."),
        ("?i dcterms:issued ?d FILTER (?d > xsd:date('2999-01-01'))", "a year (xsd:gYear)"),
        ("?i gs:year '2020'", "Those are never equal, and have no order."),
        ("?i gs:year ?year FILTER (?yaer > 2000)", "?yaer has no value where it is tested."),
        ("?i dcterms:title ?t FILTER REGEX(?t, '(?=a)')", 'REGEX with "(?=a)" gives no value'),
        ("?i gs:country ?c BIND (REPLACE(?c, 'X*', '') AS ?r)", "matches an empty string"),
        ("?i gs:year ?y BIND (?y AS ?z) FILTER (?z > '2020')", "Those are never equal"),
        ("?i dcterms:issued ?d FILTER (?d > '2020-01-01')", "Give a date its type"),
        ("?i foaf:name ?n FILTER (?n = 5)", "with 5, which is a number. Those are never equal"),
        ("?i gs:year ?v . ?j dcterms:title ?v", "Those are never equal"),
        ("?i gs:year ?y FILTER CONTAINS(?y, '20')", "CONTAINS gives no value for a value of gs:"),
        ("?i gs:year ?y FILTER REGEX(?i, 'item')", "?i, which is an IRI. Make it a string"),
        ("SELECT (SUM(?p) AS ?n) { ?i bibo:pageStart ?p }", "Make it a number"),
        ("SELECT (COUNT(?itme) AS ?n) { ?item gs:year [] }", "?itme never has a value"),
        ("?i gs:matches 'dragons'", "It is a function"),
        ("GRAPH ?g { ?s ?p ?o }", "There are no named graphs"),
    ],
)
def test_a_likely_mistake_is_named(pattern, words, site):
    [notice] = notices(site, pattern)
    assert words in notice


def test_a_count_of_nothing_is_as_empty_as_no_rows(site):
    assert notices(site, "?i gs:year '2020'", "(COUNT(*) AS ?n)")


@pytest.mark.parametrize(
    "pattern",
    [
        "?i gs:year 1066",
        "{ ?i gs:year ?v FILTER (?v > 3000) } UNION { ?i bibo:volume ?v FILTER (?v = '999') }",
        "SELECT (GROUP_CONCAT(STR(?y)) AS ?all) (SUM(?y) AS ?sum) { [] gs:year ?y } ORDER BY ?sum",
        "?i dcterms:title ?t FILTER (STR(?t) = 'No such title')",
        "?i foaf:name 'University of Atlantis'@en ; !gs:yaer ?o",
        "?i gs:year ?y FILTER (?y < 0 && NOT EXISTS { ?j gs:year ?z FILTER (?z > ?y) })",
        "?i gs:country 'XA' ; foaf:name ?n FILTER (?n = 'Atlantis' || true)",
    ],
)
def test_a_query_that_means_what_it_says_gets_no_notice(pattern, site):
    assert notices(site, pattern) == []


def test_a_notice_is_on_the_page_and_on_standard_error(demo, site):
    page = html.fromstring(site.post("sparql", data={"query": TYPO, "format": "html"}).text)
    assert [text_of(notice) for notice in page.find_class("notice")] == [SAID]
    for where in ["--data", demo.data, "-f", "json"], ["--endpoint", site.endpoint]:
        done = run("query", *where, TYPO)
        assert (done.returncode, done.stderr, SAID in done.stdout) == (0, f"{SAID}\n", False)


def test_a_named_query_says_what_is_missing_only_when_it_finds_nothing(demo, bench, caplog):
    assert demo.query("author-publications", params={"author": demo.values("[] gs:agent ?x")[0]})
    assert caplog.messages == []
    bench.load(paper(1))
    assert not bench.query("most-cited-works")
    assert "schema:citation is in no triple" in caplog.text
