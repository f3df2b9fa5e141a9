"""The statements about journals, series and host books."""

from graphsvc.derive.describing.description import Description
from graphsvc.derive.linking.members import Links
from graphsvc.derive.linking.venues import slot_of
from graphsvc.model.claims import Weight
from graphsvc.model.item import Venue
from graphsvc.model.statements import is_a, link, literal


def describe_venue(
    out: Description, venue: Venue, links: Links, weight: Weight = Weight.STATED
) -> str:
    """Make the claims on the venue's series, and return that series."""
    assignment = links["series", slot_of(venue)]
    node, strays = f"series/{assignment.node}", assignment.detail.split("\n")
    believed = [id for id in venue.identifiers if f"{id.scheme} {id.value}" not in strays]
    if weight is Weight.STATED:
        out.misfits += (
            f"the ISSN {id.value!r} is not used, as it also stands beside another journal's title"
            for id in venue.identifiers
            if id not in believed
        )
    about = out.statements([("dcterms:title", venue.title), *venue.statements])
    out.claim(node, weight, [is_a(venue.rdf_class), *about])
    if not venue.title and venue.identifiers:  # pages prefer the title, if another record gives one
        label = min(f"{id.scheme.upper()} {id.value}" for id in venue.identifiers)
        out.claim(node, Weight.FALLBACK, [literal("rdfs:label", label)])
    numbers = out.statements(
        ("gs:repecHandle" if id.scheme == "repec" else f"bibo:{id.scheme}", id.value)
        for id in believed
    )
    wholes = {describe_venue(out, outer, links) for outer in venue.within} - {node}
    out.claim(node, Weight.ADDITIVE, numbers + [link("dcterms:isPartOf", w) for w in wholes])
    return node
