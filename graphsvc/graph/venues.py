"""The triples of journals, series and host books."""

from graphsvc.graph.description import Description, Weight
from graphsvc.graph.iris import mint
from graphsvc.linking import keys
from graphsvc.mapping.item import Venue


def describe(out: Description, venue: Venue, year: int | None, repository: str) -> str:
    node = mint("series", keys.venue(venue, year, repository))
    about = out.lines([("dcterms:title", venue.title), *venue.statements])
    out.claim(node, Weight.STATED, [f"a {venue.rdf_class}", *about])
    numbers = [(f"bibo:{id.scheme}", id.value) for id in venue.identifiers]
    larger = {describe(out, outer, year, repository) for outer in venue.within} - {node}
    out.claim(
        node, Weight.ADDITIVE, [*out.lines(numbers), *(f"dcterms:isPartOf {o}" for o in larger)]
    )
    return node
