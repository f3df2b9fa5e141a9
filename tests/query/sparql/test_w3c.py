"""The W3C's query tests, against their own expected results. `pytest -s` prints the tally.

Each runs as a user's query does, and then on each engine by itself.
"""

from collections import Counter
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from conftest import SHARED, needs_shared
from pyoxigraph import (
    BlankNode,
    CanonicalizationAlgorithm,
    Dataset,
    Literal,
    NamedNode,
    Quad,
    QueryBoolean,
    Store,
    parse,
    parse_query_results,
)
from two_engines import as_for_a_user, compiled, evaluated, in_both_stores

from graphsvc import QueryError
from graphsvc.model.formats import GRAPH_FORMATS
from graphsvc.query.sparql.compiler.failures import Untranslatable
from graphsvc.store.tables.terms import canonical

PREFIXES = {
    "mf": "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#",
    "qt": "http://www.w3.org/2001/sw/DataAccess/tests/test-query#",
}
RS = "http://www.w3.org/2001/sw/DataAccess/tests/result-set#"
LISTED = "[] mf:entries/rdf:rest*/rdf:first ?test ."
EVALUATION = f"""SELECT ?query ?data ?result ?lax {{
  {LISTED} ?test a mf:QueryEvaluationTest ; mf:action ?action ; mf:result ?result .
  ?action qt:query ?query OPTIONAL {{ ?action qt:data ?data }}
  OPTIONAL {{ ?test mf:resultCardinality ?lax }} FILTER NOT EXISTS {{ ?action qt:graphData [] }}
}} ORDER BY ?data ?query"""
SYNTAX = f"SELECT ?query {{ {LISTED} ?test a mf:NegativeSyntaxTest11 ; mf:action ?query }}"
# The tests that fail. Each has a number such as 01 in its data, which the store keeps as 1.
DEPARTURES = {
    *(f"sparql10/distinct/distinct-{name}" for name in ("all", "num")),
    *(f"sparql10/expr-builtin/result-str-{number}" for number in (1, 2)),
    *(f"sparql10/expr-builtin/result-sameTerm{end}" for end in ("", "-eq", "-not-eq")),
    *(f"sparql10/expr-equals/result-eq-graph-{number}" for number in (1, 2)),
    "sparql10/open-world/open-eq-01-result",
}


def cases(suite, selection):
    for manifest in sorted((SHARED / "data/w3c-sparql" / suite).glob("*/manifest.ttl")):
        store = Store()
        store.load(path=manifest, base_iri=manifest.as_uri())
        prefixes = PREFIXES | {"rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#"}
        for solution in store.query(selection, prefixes=prefixes):
            yield [iri and Path(unquote(urlsplit(iri.value).path)) for iri in solution]


def read(path):
    return list(parse(path=path, base_iri=path.as_uri())) if path else []


def rows_of(solutions):
    if isinstance(solutions, QueryBoolean):
        return bool(solutions)
    names = [variable.value for variable in solutions.variables]
    return [{n: t for n, t in zip(names, row, strict=True) if t is not None} for row in solutions]


def expected(path):
    """A truth, a list of rows, or a set of triples."""
    if path.suffix in (".srx", ".srj"):
        return rows_of(parse_query_results(path=path))
    quads = read(path)

    def objects(subject, name):
        wanted = NamedNode(RS + name)
        return [q.object for q in quads if q.predicate == wanted and subject in (None, q.subject)]

    if truths := objects(None, "boolean"):
        return truths[0].value == "true"
    if not any(quad.object == NamedNode(f"{RS}ResultSet") for quad in quads):
        return set(quads)
    rows = sorted(
        objects(None, "solution"), key=lambda s: [int(n.value) for n in objects(s, "index")]
    )
    return [
        {objects(b, "variable")[0].value: objects(b, "value")[0] for b in objects(row, "binding")}
        for row in rows
    ]


def given(answer):
    if answer.format in GRAPH_FORMATS:
        return set(parse(answer.body, answer.format.rdf))
    return rows_of(parse_query_results(answer.body, answer.format.results))


def comparable(result, is_ordered, is_lax):
    """The result as a graph with canonical blank nodes. 2.0 and 2 are the same decimal here."""
    if isinstance(result, bool):
        return result
    if isinstance(result, list):
        rows = {frozenset(row.items()): row for row in result}.values() if is_lax else result
        result = [
            Quad(node, NamedNode(f"variable:{name}"), term)
            for place, row in enumerate(rows)
            for node in [NamedNode(f"row:{place}") if is_ordered else BlankNode()]
            for name, term in [("", Literal("row")), *row.items()]
        ]
    graph = Dataset(Quad(q.subject, q.predicate, by_value(q.object)) for q in result)
    graph.canonicalize(CanonicalizationAlgorithm.UNSTABLE)
    return set(graph)


def by_value(term):
    if not isinstance(term, Literal) or term.language:
        return term
    return Literal(canonical([term])[0].value, datatype=term.datatype)


def passes(stores, query, result, is_lax):
    """Whether a user's query passes, and whether SQL answered it too. The engines must agree."""
    text = f"BASE <{query.as_uri()}> {query.read_text('utf-8')}"
    how = "ORDER BY" in text.upper().rpartition("}")[2], is_lax
    right, verdicts = comparable(expected(result), *how), []
    for run in as_for_a_user, evaluated, compiled:
        try:
            verdicts.append(comparable(given(run(stores, text)), *how) == right)
        except Untranslatable:
            break
    assert len(set(verdicts)) == 1, (query, verdicts)
    return verdicts[0], len(verdicts) == 3


@needs_shared
@pytest.mark.parametrize("suite", ["sparql10", "sparql11"])
def test_the_answers_are_the_expected_ones(suite, tmp_path):
    graphs, tally, failed = {}, Counter(), set()
    for query, data, result, lax in cases(suite, EVALUATION):
        if data not in graphs:
            graphs[data] = in_both_stores(read(data), tmp_path / str(len(graphs)))
        has_passed, is_compiled = passes(graphs[data], query, result, bool(lax))
        graphs[data].tables.close()
        tally.update(tests=1, passed=has_passed, compiled=is_compiled)
        if not has_passed:
            failed.add(f"{suite}/{query.parent.name}/{result.stem}")
    print(f"\n{suite}: {dict(tally)}")
    assert failed == {name for name in DEPARTURES if name.startswith(suite)}
    assert tally["compiled"] > 0.85 * tally["tests"]


@needs_shared
def test_the_invalid_queries_are_refused(tmp_path):
    stores, queries = in_both_stores([], tmp_path / "tables"), list(cases("sparql11", SYNTAX))
    assert len(queries) == 9
    for [query] in queries:
        with pytest.raises(QueryError, match="not valid"):
            as_for_a_user(stores, query.read_text("utf-8"))
