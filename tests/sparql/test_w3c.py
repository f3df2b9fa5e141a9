"""The W3C's query evaluation tests, on the compiled path. `pytest -s` prints the tally."""

from collections import Counter
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from conftest import SHARED, needs_shared
from pyoxigraph import Store, parse
from two_engines import as_bag, compiled, content, in_both_stores, of_oxigraph

from graphsvc.sparql.algebra import Untranslatable

TESTS = """
PREFIX mf: <http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#>
PREFIX qt: <http://www.w3.org/2001/sw/DataAccess/tests/test-query#>
SELECT ?query ?data {
  [] a mf:QueryEvaluationTest ; mf:action ?action . ?action qt:query ?query
  OPTIONAL { ?action qt:data ?data }
} ORDER BY ?query ?data
"""


def cases(suite):
    for manifest in sorted((SHARED / "data/w3c-sparql" / suite).glob("*/manifest.ttl")):
        store = Store()
        store.load(path=manifest, base_iri=manifest.as_uri())
        for solution in store.query(TESTS):
            yield [iri and Path(unquote(urlsplit(iri.value).path)) for iri in solution]


def outcome(stores, path):
    text = f"BASE <{path.as_uri()}> {path.read_text('utf-8')}"
    try:
        answer = compiled(stores, text)
    except Untranslatable as error:
        return f"fell back: {error}"
    except SyntaxError:
        return "refused by Oxigraph"
    read = content if "ORDER BY" in text.upper().rpartition("}")[2] else as_bag
    is_same = read(answer) == read(of_oxigraph(stores, text))
    return "compiled" if is_same else f"FAILED: {path.parent.name}/{path.name}"


@needs_shared
@pytest.mark.parametrize(("suite", "least"), [("sparql10", 200), ("sparql11", 170)])
def test_none_gives_an_answer_that_oxigraph_would_not(suite, least, tmp_path):
    graphs, tally = {}, Counter()
    for query, data in cases(suite):
        if data not in graphs:
            quads = list(parse(path=data, base_iri=data.as_uri())) if data else []
            graphs[data] = in_both_stores(quads, tmp_path / str(len(graphs)))
        tally[outcome(graphs[data], query)] += 1
        graphs[data].tables.close()
    print(f"\n{suite}", *(f"{count:4} {what}" for what, count in tally.most_common()), sep="\n")
    assert [what for what in tally if what.startswith("FAILED")] == []
    assert tally["compiled"] >= least
