"""The `gs:` ontology, with its IRIs resolved against the base URL."""

from functools import lru_cache

from pyoxigraph import RdfFormat, Triple, parse

from graphsvc.model.prefixes import RDF_PREFIXES
from graphsvc.system import bundled


@lru_cache(maxsize=8)
def terms(base_url: str) -> list[Triple]:
    quads = parse(path=bundled.ONTOLOGY / "gs.ttl", format=RdfFormat.TURTLE, base_iri=base_url)
    return [quad.triple for quad in quads]


@lru_cache(maxsize=8)
def labels(base_url: str) -> dict[str, str]:
    """The label of each term, by its IRI."""
    return {
        subject.value: label.value
        for subject, name, label in terms(base_url)
        if name.value == f"{RDF_PREFIXES['rdfs']}label"
    }
