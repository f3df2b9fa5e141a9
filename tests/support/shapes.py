"""Holds a graph to ontology/, with a parser and a validator that graphsvc does not use."""

import pyshacl
import rdflib
from conftest import ROOT
from records import BASE

from graphsvc.system.memory import infrequent_gc


def ontology_file(name):
    return rdflib.Graph().parse(data=(ROOT / "ontology" / name).read_text("utf-8"), publicID=BASE)


@infrequent_gc()
def as_rdflib(triples):
    return rdflib.Graph().parse(data="\n".join(triples), format="nt")


@infrequent_gc()
def assert_conforms(graph):
    conforms, _, report = pyshacl.validate(graph, shacl_graph=ontology_file("shapes.ttl"))
    assert conforms, report
    terms = {term for triple in graph for term in triple}
    used = {term for term in terms if term.startswith(f"{BASE}ontology#")}
    assert used <= set(ontology_file("gs.ttl").subjects())
    assert not any(isinstance(term, rdflib.BNode) for term in terms)
