"""The parser takes what is valid, and says where and why the rest is not."""

import os
import random
import re
from functools import partial

import pytest
from conftest import ROOT
from pyoxigraph import Store
from random_queries import Queries
from two_engines import BASE, PREFIXES

from graphsvc import QueryError
from graphsvc.model.iris import graph_prefixes
from graphsvc.query.sparql.parser.queries import parse_query

KNOWN = graph_prefixes(BASE) | PREFIXES
TOKEN = re.compile(
    r'"(?:[^"\\]|\\.)*"(?:@[\w-]+|\^\^[\w:]+)?|<\S*>|-?[\w?:.@][\w:.-]*|[|&^<>!]+=?|\S'
)


def parsed(query):
    return parse_query(query, BASE, KNOWN, [f"<{KNOWN['gs']}matches>"])


@pytest.mark.parametrize(
    ("query", "plainly"),
    [
        ("\ufeffselect*{?a?b?c.}limit1offset2", "SELECT * { ?a ?b ?c } OFFSET 2 LIMIT 1"),
        (
            "ASK\u00a0{ $a a?b FILTER(?a<5&&?a>1) }",
            "ASK { ?a rdf:type ?b FILTER(?a < 5 && ?a > 1) }",
        ),
        ("ASK { FILTER(?a-1*2=TRUE) } # end", "ASK { FILTER(?a - (1 * 2) = true) }"),
        (r"ASK { ?\u00e9 :\u03b1\. '''a'b''' }", f'ASK {{ ?é <{BASE}α.> "a\'b" }}'),
        ("ASK { ?a :p 1. ?a :p+1;; :p ?b; }", "ASK { ?a :p 1, +1, ?b }"),
        ("BASE <x/> PREFIX a.b: <../> ASK { a.b:c.d ?b ?c }", "BASE <x/> ASK { :c.d ?b ?c }"),
        ("ASK { FILTER(?a = 1 || (2 = ?a || ?a = 3)) }", "ASK { FILTER(?a IN (1, 2, 3)) }"),
    ],
)
def test_two_spellings_are_one_query(query, plainly):
    assert parsed(query) == parsed(plainly)


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("SELECT * {\n  ?é dct:title 'x:y' }", 'line 2, column 6: the prefix "dct:" is unknown'),
        ("SELECT * {\r\n ?a ?b 'é' FILTR(?a) }", "line 2, column 12: 'FILTR' was not expected"),
        ("SELECT * { ?a ?b ?c\n ?d ?e ?f }", "line 2, column 2: '?d' was not expected; a dot"),
        ("SELCT * {}", "line 1, column 1: 'SELCT' was not expected"),
        ("SELECT * { ?a ?b ?c FILTER(?a = ) }", "line 1, column 33: ')' was not expected"),
        ("SELECT * { ?a ?b ?c FILTER(lower(?a)) }", "column 28: 'lower' was not expected; the"),
        ("SELECT * { ?a ?b ?c", "line 1, column 20: it ends too soon"),
        ("SELECT * { ?a ?b 'open }", "it ends too soon; a bracket or a quote may be open"),
        ("SELECT ?a (COUNT(*) AS ?n) { ?a ?b ?c }", "?a is neither in GROUP BY nor inside an"),
        ("SELECT * { ?a ?b ?c BIND(1 AS ?a) }", "a BIND to a variable that is in use"),
        ("SELECT * { VALUES (?a ?b) { (1) } }", "line 1, column 29: each row of VALUES"),
        ("SELECT * { ?a ?b ?c FILTER gs:matches('x') }", "takes a node and a string"),
        ("SELECT ?y, ?i { ?i gs:year ?y }", "column 10: ',' was not expected; separate the"),
        ("ASK { FILTER(?a > 1 AND ?a < 5) }", "column 21: 'AND' was not expected; write && for"),
        ("ASK { FILTER(?a = 1 or ?a = 5) }", "'or' was not expected; write || for OR"),
        ("ASK { FILTER(?a == 1) }", "write = for =="),
        ("ASK { FILTER(?a <> 1) }", "write != for <>"),
        ("ASK { FILTER(NOT BOUND(?a)) }", "column 14: write ! for NOT"),
        ("ASK { ?a ?b “gold” }", "write a string between straight quotes"),
        ("ASK { ?a ?b http://example.org/ }", "write an IRI between < and >"),
        ("SELECT COUNT(*) {}", "put it in brackets with a name"),
        ("SELECT * {} ORDER BY ?a DESC", "write DESC before its key"),
        ("ASK { FILTER(COUNT(*) > 1) }", "COUNT can stand only in SELECT, HAVING or ORDER BY"),
        ("ASK { FILTER STRLEN(?a, ?b) }", "STRLEN takes 1 argument."),
        ("ASK { FILTER :f(?a) }", f"there is no function <{BASE}f>"),
        ("ASK { ?a ?b '\\d' }", "write \\\\ for a backslash"),
        ("", "The query is empty."),
        ("  # to do\n", "The query is empty."),
    ],
)
def test_an_error_says_where_and_what(query, message):
    with pytest.raises(QueryError) as caught:
        parsed(query)
    assert caught.value.kind == "syntax"
    assert message in str(caught.value)


def complaint(parse, query):
    try:
        parse(query)
    except (QueryError, SyntaxError, RuntimeError) as error:
        return str(error)


def test_a_query_with_a_token_changed_is_valid_just_when_oxigraph_takes_it():
    """Oxigraph refuses some valid variables in SELECT, and overlooks a few faults."""
    rng, verdicts = random.Random(0), set()
    oxigraph = partial(Store().query, base_iri=BASE, prefixes=KNOWN)
    samples = [path.read_text("utf-8") for path in sorted((ROOT / "queries").glob("*.rq"))]
    samples += [Queries(rng).query().text for _ in range(100)]
    samples = [TOKEN.findall(re.sub("(?m)^ *#.*", "", text)) for text in samples]
    samples = [tokens for tokens in samples if not complaint(oxigraph, " ".join(tokens))]
    for _ in range(int(os.environ.get("FUZZ_ROUNDS", "1")) * 2000):
        tokens = rng.choice(samples).copy()
        at = rng.randrange(len(tokens))
        tokens[at] = rng.choice(["", rng.choice(tokens), f"{tokens[at]} {rng.choice(tokens)}"])
        query = " ".join(tokens)
        ours, theirs = complaint(parsed, query), complaint(oxigraph, query)
        verdicts.add(bool(ours))
        is_known = re.search("is unbound|can stand only|no function|'-'", f"{ours} {theirs}")
        is_known = is_known or (re.search(r"SELECT [^{]*(\?\w+) [^{]*\1 ", query) and not ours)
        assert bool(ours) == bool(theirs) or is_known, query
    assert verdicts == {True, False}
