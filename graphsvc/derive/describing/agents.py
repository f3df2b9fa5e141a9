"""The statements about signatures, and about the people and organisations behind them."""

from collections.abc import Iterator
from functools import lru_cache

from graphsvc.derive.describing.description import Description
from graphsvc.derive.describing.placed_item import PlacedItem
from graphsvc.derive.linking.clusters import Assignment
from graphsvc.derive.linking.identities import Basis
from graphsvc.derive.linking.members import Links
from graphsvc.derive.linking.mentions import slots_of
from graphsvc.derive.linking.name_forms import form_of, has_first_name
from graphsvc.derive.registries.additions import ORCID_FROM
from graphsvc.model.claims import Weight, packed
from graphsvc.model.iris import short_id
from graphsvc.model.names import Name, PersonId
from graphsvc.model.statements import Statement, integer, is_a, link, literal

_NOT_CONTRIBUTORS = {"dcterms:creator", "bibo:editor"}
_NAMES = {
    "dai": "DAI",
    "orcid": "ORCID iD",
    "isni": "ISNI",
    "repec": "RePEc Short-ID",
    "cris": "number",
}
_AS_TEXT = {"dai": "gs:dai", "repec": "gs:repecShortId"}  # other identifiers are IRIs


def describe_signatures(
    out: Description, node: str, placed: PlacedItem, links: Links
) -> Iterator[Statement]:
    """Describe each signature and its agent, and yield the item's links to them."""
    item = placed.item
    for position, (slot, signature) in enumerate(
        zip(slots_of(item), item.signatures, strict=True), 1
    ):
        assignment, own = links["author", slot], f"{node}#signature-{position}"
        agent = f"author/{assignment.node}"
        basis = Basis.read(assignment.detail)
        if out.with_claims:
            out.claims.add((agent, *_claim_of_name(signature.name, signature.corporate)))
            identify(out, assignment, signature.ids, Weight.STATED)
        statements = signature.statements
        if added := [value for name, value in statements if name == ORCID_FROM]:
            if signature.ids[-1].key in basis.disowned:
                statements = [pair for pair in statements if pair[0] != ORCID_FROM]
            else:
                out.claim(agent, Weight.ADDITIVE, [literal(ORCID_FROM, added[0])])
        if basis.disowned:
            out.misfits += (
                f"the {_NAMES[id.scheme]} {str(id.value)!r} beside {str(signature.name)!r}"
                " is not used, as it also stands beside someone else's name"
                for id in signature.ids[: -1 if added else None]
                if id.key in basis.disowned
            )
        roles = [("gs:role", role) for role in signature.roles]
        about = [
            is_a("gs:Signature"),
            integer("gs:position", position),
            link("gs:agent", agent),
            literal("gs:identifiedBy", basis.of_link),
            *out.statements([("gs:printedName", signature.printed), *roles, *statements]),
            *(link("gs:affiliatedWith", path) for path in placed.organisations_of(signature)),
        ]
        if basis.confidence:
            about.append(Statement("gs:confidence", basis.confidence, "xsd:decimal"))
        if signature.uncorrected:
            about.append(literal("gs:correctedField", "name"))
        out.state(own, about)
        yield link("gs:signature", own)
        properties = {role.property for role in signature.roles if role.property}
        if not properties & _NOT_CONTRIBUTORS:
            properties.add("dcterms:contributor")
        yield from (link(name, agent) for name in sorted(properties))


def identify(out: Description, assignment: Assignment, ids: list[PersonId], weight: Weight) -> None:
    """Claim for an agent the identifiers that linking accepted."""
    agent, basis = f"author/{assignment.node}", Basis.read(assignment.detail)
    out.claim(agent, Weight.ADDITIVE, [literal("gs:identifiedBy", basis.of_person)])
    for id in ids:
        if id.scheme != "cris" and (key := id.key) not in basis.disowned:
            # The DAI that the IRI is made of may be spelt in several ways, and only one is kept.
            is_main = id.scheme == "dai" and short_id(key) == assignment.node
            name, value = _AS_TEXT.get(id.scheme), str(id.value)
            statement = literal(name, value) if name else link("owl:sameAs", value)
            out.claim(agent, weight if is_main else Weight.ADDITIVE, [statement])


@lru_cache(maxsize=16_384)
def _claim_of_name(name: Name, corporate: bool) -> tuple[int, bytes]:
    """A full first name outweighs initials, however frequent they are."""
    about = [literal("foaf:name", str(name))]
    if corporate:
        return int(Weight.FALLBACK), packed([*about, is_a("foaf:Organization")])
    about += [is_a("foaf:Person"), literal("foaf:familyName", name.family)]
    if name.given:
        about.append(literal("foaf:givenName", name.given))
    return int(Weight.STATED if has_first_name(form_of(name)) else Weight.FALLBACK), packed(about)
