"""The statements about journals, series and host books."""

from graphsvc.describing.description import Description
from graphsvc.linking.members import Links
from graphsvc.linking.venues import slot_of
from graphsvc.mapping.item import Venue
from graphsvc.rdf.claims import Weight
from graphsvc.rdf.turtle import literal

# Its slot; the weight and the statements of each claim on it; the statements of its ISSNs and
# other numbers; and the venues that it is part of.
UnlinkedVenue = tuple[str, list[tuple[int, list[str]]], list[str], list["UnlinkedVenue"]]


def describe_venue(out: Description, venue: Venue) -> UnlinkedVenue:
    """Describe a venue as far as is possible before it is linked to a series."""
    about = out.lines([("dcterms:title", venue.title), *venue.statements])
    claims = [(int(Weight.STATED), [f"a {venue.rdf_class}", *about])]
    if not venue.title:  # pages prefer the title, if another record gives one
        labels = sorted(f"{id.scheme.upper()} {id.value}" for id in venue.identifiers)
        claims += [(int(Weight.FALLBACK), [f"rdfs:label {literal(text)}"]) for text in labels[:1]]
    numbers = out.lines(
        ("gs:repecHandle" if id.scheme == "repec" else f"bibo:{id.scheme}", id.value)
        for id in venue.identifiers
    )
    return slot_of(venue), claims, numbers, [describe_venue(out, outer) for outer in venue.within]


def link_venue(out: Description, venue: UnlinkedVenue, links: Links) -> str:
    """Make the claims on the venue's series, and return that series."""
    slot, claims, numbers, within = venue
    node = f"<series/{links['series', slot].node}>"
    for weight, statements in claims:
        out.claim(node, weight, statements)
    wholes = {link_venue(out, outer, links) for outer in within} - {node}
    out.claim(node, Weight.ADDITIVE, numbers + [f"dcterms:isPartOf {whole}" for whole in wholes])
    return node
