"""What random queries seldom reach: spellings, Unicode, regular expressions and orders."""

import random
from itertools import chain

import pytest
from pyoxigraph import Literal, NamedNode, Quad, RdfFormat, parse
from two_engines import BASE, as_bag, compiled, content, evaluated, in_both_stores, of_oxigraph

from graphsvc.query.sparql.compiler.failures import Untranslatable

REGEX_PARTS = r"""a b B é ß σ i . ^ $ | ( ) (?:a|b) (.) * + ? {2} {1,2} *? [a-c] [^a] [\w-] [^\W_]
[\d\s] \w \W \d \D \s \S \b \b \B \. \n \p{Lu} \P{Ll} [\p{Lu}1] [a-z-[b]] [\w-[\p{Ll}]] \i \C
\p{IsGreek} \z (?i) [[:alpha:]] (?=a) { \1"""
DATA = r"""
PREFIX : <http://example.org/> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
:a :p :b, :c ; :n 9, 10, 2.5, "a", "", :b ; :list (1 2) ; :a.b-c "é\n'); DROP TABLE texts; --" .
:b :p :c ; :n 3 ; :when "2020-02-03T04:05:06Z"^^xsd:dateTime .
:c :n 7 ; :when "2020-02-05T00:00:00Z"^^xsd:dateTime .
"""


@pytest.fixture(scope="module")
def stores(tmp_path_factory):
    return in_both_stores(list(parse(DATA, RdfFormat.TURTLE)), tmp_path_factory.mktemp("t") / "t")


def with_strings(strings, folder):
    node = NamedNode(f"{BASE}p")
    return in_both_stores([Quad(node, node, Literal(string)) for string in strings], folder / "t")


@pytest.mark.parametrize(
    "query",
    [
        "prefix a: <http://example.org/> select $x { $x a:p ?y filter(ISIRI(?y) && true) }",
        "select (group_concat(distinct str(?y); separator='\\u00e9') as ?g) { :b :p ?y }",
        "SELECT * { ?x :n 9 ; :p [ :n ?n ; :p/:n ?m ; :p [ :n [] ] ] } # [ a comment",
        r"SELECT * { ?x :a.b-c '''\u00e9\n'); DROP TABLE texts; --''' ; <p> _:long.label. }",
        "BASE <x/y> SELECT * { ?x <../list> (?first 2) }",
        "SELECT * { ?x :n ?n FILTER(?n -1*2 > 8-2-1 || ?n<?n) } VALUES ?x { :a :c }",
        "SELECT ?k (SUM(?n) / 3 AS ?s) (1.5 * AVG(?n) AS ?a)"
        " { ?x :n ?n FILTER(?n > 0) } GROUP BY (FLOOR(?n / 5) AS ?k)",
        "SELECT ?x { ?x :when ?t FILTER(?t > '2020-02-04T00:00:00'^^xsd:dateTime) }",
        "SELECT ?x { ?x :when ?t FILTER(?t <= '2020-02-03T06:05:06.0+02:00'^^xsd:dateTime) }",
        "SELECT ?x { ?x :when ?t FILTER(?t < NOW() - 'P1D'^^xsd:dayTimeDuration) }",
        "SELECT (IRI(CONCAT('https://doi.org/', ?s)) AS ?i)"
        " { VALUES ?s { 'a/../b' 'a b' '%' 'é#' '#a#' '[1]' } }",
        "SELECT * { ?x :n ?n FILTER NOT EXISTS { ?x :n ?m FILTER(?m > ?n) } }",
        "SELECT * { ?x :n [] OPTIONAL { ?x :p ?y } OPTIONAL { ?y :when ?t } }",
        "CONSTRUCT { ?x :q [ :r ?y ] } { ?x :p ?y }",
    ],
)
def test_these_are_compiled_and_give_oxigraphs_answer(query, stores):
    assert as_bag(answer := compiled(stores, query)) == as_bag(of_oxigraph(stores, query))
    assert as_bag(answer) == as_bag(evaluated(stores, query))
    assert content(answer)[1]
    assert "DROP" not in answer.sql


@pytest.mark.parametrize(
    "query",
    [
        "SELECT ?n { ?x :n ?n } ORDER BY ?n",
        "SELECT ?x ?n { ?x :n ?n } ORDER BY DESC(?x) DESC(?n) LIMIT 4",
        "SELECT ?n { { SELECT ?n { ?x :n ?n } ORDER BY DESC(?n) } FILTER(?n > 2) }",
        "SELECT DISTINCT ?x { ?x :n ?n FILTER(?n > 0) } ORDER BY ?n",
        "SELECT (GROUP_CONCAT(STR(?n)) AS ?all) { SELECT ?n { ?x :n ?n } ORDER BY DESC(?n) }",
        "SELECT (GROUP_CONCAT(STR(?n)) AS ?all) { { SELECT ?x { ?x :n [] } ORDER BY ?x LIMIT 1 }"
        " { SELECT ?x ?n { ?x :n ?n } ORDER BY DESC(?n) } } GROUP BY ?x",
    ],
)
def test_both_engines_have_one_order(query, stores):
    assert content(compiled(stores, query)) == content(evaluated(stores, query))


@pytest.mark.parametrize("run", [compiled, evaluated])
def test_pages_without_an_order_neither_overlap_nor_leave_rows_out(run, stores):
    query = "SELECT * { ?x ?p ?y . ?x :n ?n }"
    pages = [content(run(stores, f"{query} LIMIT 20 OFFSET {n}"))[1] for n in range(0, 99, 20)]
    assert sorted(chain(*pages)) == sorted(content(of_oxigraph(stores, query))[1])


def test_both_engines_have_oxigraphs_letter_case_for_every_character(tmp_path):
    rng = random.Random(0)
    recent = {0x19B, 0x264, 0x1C89, 0x1C8A, *range(0xA7C0, 0xA7F2)}
    recent |= {*range(0x10D40, 0x10D90), *range(0x16EA0, 0x16EE0)}
    letters = [chr(n) for n in chain(range(0xD800), range(0xE000, 0x20000)) if n not in recent]
    strings = ["|".join(letters[at : at + 100]) for at in range(0, len(letters), 100)]
    strings += ["".join(rng.choices("ΣΣΑa '.1\u0301", k=5)) for _ in range(1000)]
    stores = with_strings(strings, tmp_path)
    query = "SELECT (LCASE(?s) AS ?lower) (UCASE(?s) AS ?upper) { [] :p ?s }"
    for run in compiled, evaluated:
        assert set(content(run(stores, query))[1]) == set(content(of_oxigraph(stores, query))[1])


def test_regular_expressions_match_and_replace_alike_on_both_engines(tmp_path):
    rng, compared = random.Random(0), 0
    strings = [
        "".join(rng.choices("aabBéÉßσςΣıI_-.1 \n\u00a0漢", k=rng.randrange(6))) for _ in range(200)
    ]
    stores = with_strings([string.rstrip("\n") for string in strings], tmp_path)
    for _ in range(150):
        pattern = Literal("".join(rng.choices(REGEX_PARTS.split(), k=rng.randint(1, 4))))
        flags = Literal(rng.choice(["", "", "i", "i", "s", "m", "q", "x", "z"]))
        for call in f"REGEX(?s, {pattern}, {flags})", f"REPLACE(?s, {pattern}, '<$0$1>', {flags})":
            query = f"SELECT ?s ({call} AS ?r) {{ [] :p ?s }}"
            try:
                assert as_bag(compiled(stores, query)) == as_bag(evaluated(stores, query)), query
                compared += 1
            except Untranslatable:
                pass
    assert compared > 200
