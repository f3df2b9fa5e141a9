"""Serialises triples as an HTTP response."""

from collections.abc import Iterable, Mapping

from flask import Response
from pyoxigraph import Quad, RdfFormat, Triple, parse, serialize

from graphsvc.rdf.formats import TURTLE, Format
from graphsvc.rdf.iris import graph_prefixes
from graphsvc.rdf.turtle import as_document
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


def triples_of(bodies: Mapping[str, str]) -> list[Triple]:
    return [quad.triple for quad in _quads(bodies)]


def rdf_response(
    triples: Iterable[Triple], format: Format, prefixes: Mapping[str, str] | None = None
) -> Response:
    ordered = (triple for group in by_subject(triples).values() for triple in group)
    return _written(ordered, format, prefixes or {})


def bodies_response(bodies: Mapping[str, str], format: Format) -> Response:
    """A response with these nodes' statements, in the order given."""
    if format is TURTLE:
        return Response(as_document(bodies, base_url()), mimetype=format.media_type)
    return _written(_quads(bodies), format, {})


def _quads(bodies: Mapping[str, str]) -> Iterable[Quad]:
    return parse(as_document(bodies, base_url()), RdfFormat.TURTLE, lenient=True)


def _written(
    statements: Iterable[Triple] | Iterable[Quad], format: Format, prefixes: Mapping[str, str]
) -> Response:
    prefixes = {**graph_prefixes(base_url()), **prefixes}
    body = serialize(statements, format=format.rdf, prefixes=prefixes)
    return Response(body, mimetype=format.media_type)
