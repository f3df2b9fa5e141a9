"""Runs the folders in cases/; their README gives the format."""

import pytest
import rdflib
from conftest import ROOT
from records import BASE, didl, response, wrap
from shapes import as_rdflib, assert_conforms

from graphsvc.model.iris import graph_prefixes

CASES = sorted(path for path in (ROOT / "tests/cases").iterdir() if path.is_dir())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_case(case, bench):
    texts = [path.read_text("utf-8") for path in sorted(case.glob("*.xml"))]
    summary = bench.load(
        *(
            response(wrap(didl(t), n)) if t.startswith("<mods ") and "recordInfo" not in t else t
            for n, t in enumerate(texts)
        )
    )
    warnings = case / "warnings.txt"
    pieces = warnings.read_text("utf-8").splitlines() if warnings.exists() else []
    assert (summary.refused, summary.warnings) == (0, len(pieces)), summary.problems
    for piece in pieces:
        assert any(piece in problem.message for problem in summary.problems), summary.problems

    prologue = "".join(f"PREFIX {p}: <{iri}>\n" for p, iri in graph_prefixes(BASE).items())
    turtle = prologue + (case / "expected.ttl").read_text("utf-8")
    expected, actual = rdflib.Graph().parse(data=turtle, publicID=BASE), as_rdflib(bench.triples())
    assert any(has_exactly(actual, expected, nodes) for nodes in matches(bench, expected)), (
        actual.serialize()
    )
    assert_conforms(actual)


def matches(bench, expected):
    """Each way of taking the blank nodes for IRIs that makes every expected triple true."""

    def written(term):
        return f"?{term}" if isinstance(term, rdflib.BNode) else term.n3()

    pattern = " . ".join(" ".join(map(written, t)) for t in expected if t[2] != rdflib.RDF.nil)
    for row in bench.query(f"SELECT * {{ {pattern} }}"):
        yield {rdflib.BNode(label): rdflib.URIRef(iri) for label, iri in row.items()}


def has_exactly(actual, expected, nodes):
    return all(
        set(actual.objects(nodes.get(subject, subject), predicate))
        == {nodes.get(o, o) for o in expected.objects(subject, predicate)} - {rdflib.RDF.nil}
        for subject, predicate in expected.subject_predicates()
    )
