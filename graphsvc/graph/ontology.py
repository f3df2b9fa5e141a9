"""The `gs:` terms, made absolute."""

from functools import lru_cache

from pyoxigraph import RdfFormat, Triple, parse

from graphsvc import bundled


@lru_cache(maxsize=8)
def terms(base_url: str) -> list[Triple]:
    quads = parse(path=bundled.ONTOLOGY / "gs.ttl", format=RdfFormat.TURTLE, base_iri=base_url)
    return [quad.triple for quad in quads]
