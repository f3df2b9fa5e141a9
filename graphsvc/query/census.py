"""Counts how the graph uses each class and property."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from graphsvc.query.sparql.dataset import Dataset, answer_query
from graphsvc.query.sparql.request import Request
from graphsvc.system.workers.worker import Workspace

_CLASSES = "SELECT ?class (COUNT(*) AS ?n) { [] a ?class } GROUP BY ?class ORDER BY ?class"
_PROPERTIES = "SELECT ?p (COUNT(*) AS ?n) { [] ?p [] } GROUP BY ?p ORDER BY ?p"
_IN_CLASSES = """SELECT ?class ?p ?datatype (COUNT(*) AS ?n) { [] a ?class ; ?p ?o }
GROUP BY ?class ?p (DATATYPE(?o) AS ?datatype) ORDER BY ?class ?p ?datatype"""
_TARGETS = """SELECT ?class ?p ?target (COUNT(*) AS ?n) { [] a ?class ; ?p [ a ?target ] }
GROUP BY ?class ?p ?target ORDER BY ?class ?p ?target"""
_MOST_BYTES = 50_000_000


class Terms(NamedTuple):
    classes: dict[str, int]  # the number of nodes of each, by its IRI
    properties: dict[str, int]  # the number of triples of each


@dataclass
class Partition:
    """The triples that have one property, and a subject of one class."""

    triples: int = 0
    targets: dict[str, int] = field(default_factory=dict)  # by the class of their object
    datatypes: dict[str, int] = field(default_factory=dict)  # by the datatype of their object


Partitions = dict[str, dict[str, Partition]]  # by class, and then by property


def count_terms(workspace: Workspace, dataset: Dataset) -> Terms:
    return Terms(*(dict(_rows(workspace, dataset, query)) for query in (_CLASSES, _PROPERTIES)))


def count_partitions(workspace: Workspace, dataset: Dataset) -> Partitions:
    found: Partitions = defaultdict(dict)
    for rdf_class, property, datatype, triples in _rows(workspace, dataset, _IN_CLASSES):
        partition = found[rdf_class].setdefault(property, Partition())
        partition.triples += triples
        if datatype:
            partition.datatypes[datatype] = triples
    for rdf_class, property, target, triples in _rows(workspace, dataset, _TARGETS):
        found[rdf_class][property].targets[target] = triples
    return dict(found)


def _rows(workspace: Workspace, dataset: Dataset, query: str) -> list[Any]:
    answer = answer_query(workspace, dataset, Request(query), _MOST_BYTES, None)
    return [tuple(row.values()) for row in answer.as_result()]
