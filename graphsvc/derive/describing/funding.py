"""The statements about funders and grants."""

from graphsvc.derive.describing.description import Description
from graphsvc.derive.describing.placed_item import PlacedItem
from graphsvc.derive.linking.funding import slot_of_grant
from graphsvc.derive.linking.members import Links
from graphsvc.model.claims import Weight
from graphsvc.model.item import Funding
from graphsvc.model.statements import is_a, link, literal


def describe_funding(out: Description, placed: PlacedItem, funding: Funding, links: Links) -> None:
    """Make the claims on a funder and its grant. It is the item's work that links to them."""
    about = [is_a("schema:Grant")]
    if funder := placed.funder_of(funding, links):
        same = [link("owl:sameAs", id) for id in funding.funder_ids]
        out.claim(funder, Weight.ADDITIVE, [is_a("schema:Organization"), *same])
        weight = Weight.FALLBACK if funding.funder in funding.funder_ids else Weight.STATED
        out.claim(funder, weight, [literal("schema:name", funding.funder)])
        about.append(link("schema:funder", funder))
    if slot := slot_of_grant(funding):
        grant = f"grant/{links['grant', slot].node}"
        stated = ("schema:identifier", funding.number), ("schema:name", funding.title)
        out.claim(grant, Weight.STATED, about + [literal(*pair) for pair in stated if pair[1]])
        label = literal("rdfs:label", funding.title or f"{funding.funder} {funding.number}".strip())
        out.claim(grant, Weight.STATED if funding.title else Weight.FALLBACK, [label])
