"""Triples as a response."""

from collections.abc import Iterable, Mapping

from flask import Response
from pyoxigraph import Triple, serialize

from graphsvc.namespaces import graph_prefixes
from graphsvc.sparql.formats import Format
from graphsvc.web.context import base_url


def by_subject(triples: Iterable[Triple]) -> dict[object, list[Triple]]:
    """Without repeats, the first subject first and the rest in an order that does not vary."""
    grouped: dict[object, list[Triple]] = {}
    for triple in dict.fromkeys(triples):
        grouped.setdefault(triple.subject, []).append(triple)
    subjects = list(grouped)
    return {
        subject: sorted(grouped[subject], key=lambda t: (t.predicate.value[-5:] != "#type", str(t)))
        for subject in subjects[:1] + sorted(subjects[1:], key=str)
    }


def rdf_response(
    triples: Iterable[Triple], format: Format, prefixes: Mapping[str, str] | None = None
) -> Response:
    ordered = (triple for group in by_subject(triples).values() for triple in group)
    body = serialize(
        ordered, format=format.rdf, prefixes={**graph_prefixes(base_url()), **(prefixes or {})}
    )
    return Response(body, mimetype=format.media_type)
