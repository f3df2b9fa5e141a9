"""Serialises triples as an HTTP response."""

from collections.abc import Iterable, Mapping

from flask import Response
from pyoxigraph import Triple, serialize

from graphsvc.model.formats import TURTLE, Format
from graphsvc.model.iris import graph_prefixes
from graphsvc.model.statements import TYPE, Statement
from graphsvc.model.terms import terms_of
from graphsvc.model.turtle import for_reading
from graphsvc.web.context import base_url


def by_subject(triples: Iterable[Triple]) -> dict[object, list[Triple]]:
    """Group distinct triples by subject. The first subject stays first; the rest are sorted."""
    grouped: dict[object, list[Triple]] = {}
    for triple in dict.fromkeys(triples):
        grouped.setdefault(triple.subject, []).append(triple)
    subjects = list(grouped)
    return {
        subject: sorted(grouped[subject], key=lambda t: (t.predicate.value[-5:] != "#type", str(t)))
        for subject in subjects[:1] + sorted(subjects[1:], key=str)
    }


def triples_of(nodes: Mapping[str, list[Statement]]) -> list[Triple]:
    in_order = ((node, sorted(about, key=_classes_first)) for node, about in nodes.items())
    return list(terms_of(base_url()).triples(in_order))


def _classes_first(statement: Statement) -> tuple[bool, Statement]:
    return statement.predicate != TYPE, statement


def rdf_response(
    triples: Iterable[Triple], format: Format, prefixes: Mapping[str, str] | None = None
) -> Response:
    ordered = (triple for group in by_subject(triples).values() for triple in group)
    return _written(ordered, format, prefixes or {})


def nodes_response(nodes: Mapping[str, list[Statement]], format: Format) -> Response:
    """A response with these nodes' statements, the nodes in the order given."""
    if format is TURTLE:
        return Response(for_reading(nodes.items(), base_url()), mimetype=format.media_type)
    return _written(triples_of(nodes), format, {})


def _written(statements: Iterable[Triple], format: Format, prefixes: Mapping[str, str]) -> Response:
    prefixes = {**graph_prefixes(base_url()), **prefixes}
    body = serialize(statements, format=format.rdf, prefixes=prefixes)
    return Response(body, mimetype=format.media_type)
