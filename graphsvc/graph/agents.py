"""The triples of signatures, and of the people and bodies behind them."""

from functools import lru_cache
from typing import NamedTuple

from graphsvc.graph.description import Description, Weight, literal
from graphsvc.linking.groups import Verdict
from graphsvc.linking.identities import Basis
from graphsvc.linking.keys import short_id
from graphsvc.linking.linker import Links
from graphsvc.linking.mentions import slots_of
from graphsvc.linking.name_forms import form_of, has_first_name
from graphsvc.mapping.item import Item
from graphsvc.mapping.values.names import Name
from graphsvc.mapping.values.person_ids import PersonId

_NOT_CONTRIBUTORS = {"dcterms:creator", "bibo:editor"}


class Names(NamedTuple):
    lines: list[str]  # the item's statements about them
    authors: list[str]  # ids of the people among them


def describe(out: Description, node: str, item: Item, links: Links) -> Names:
    names = Names([], [])
    for position, (slot, signature) in enumerate(
        zip(slots_of(item), item.signatures, strict=True), 1
    ):
        verdict = links["author", slot]
        agent, signed = f"<author/{verdict.node}>", f"{node[:-1]}#signature-{position}>"
        out.claim(agent, *_claim_of_name(signature.name, signature.corporate))
        basis = identify(out, verdict, signature.ids, Weight.STATED)
        about = [
            ("gs:printedName", signature.printed),
            *(("gs:role", role) for role in signature.roles),
        ]
        out.state(
            signed,
            [
                "a gs:Signature",
                f"gs:agent {agent}",
                f"gs:position {position}",
                f'gs:identifiedBy "{basis.of_link}"',
                *out.lines(about + signature.statements),
            ],
        )
        properties = {role.property for role in signature.roles if role.property}
        if not properties & _NOT_CONTRIBUTORS:
            properties.add("dcterms:contributor")
        names.lines.extend([f"gs:signature {signed}", *(f"{link} {agent}" for link in properties)])
        if "dcterms:creator" in properties and not signature.corporate:
            names.authors.append(verdict.node)
    return names


@lru_cache(maxsize=16_384)
def _claim_of_name(name: Name, corporate: bool) -> tuple[Weight, list[str]]:
    """A name with a first name goes before one with initials, however often that is used."""
    lines = [f"foaf:name {literal(str(name))}"]
    if corporate:
        return Weight.FALLBACK, [*lines, "a foaf:Organization"]
    lines += ["a foaf:Person", f"foaf:familyName {literal(name.family)}"]
    lines += [f"foaf:givenName {literal(name.given)}"] * bool(name.given)
    return Weight.STATED if has_first_name(form_of(name)) else Weight.FALLBACK, lines


def identify(out: Description, verdict: Verdict, ids: list[PersonId], weight: Weight) -> Basis:
    agent, basis = f"<author/{verdict.node}>", Basis.read(verdict.detail)
    out.claim(agent, Weight.ADDITIVE, [f'gs:identifiedBy "{basis.of_person}"'])
    for id in ids:
        if id.key in basis.disowned or id.scheme == "cris":
            continue
        if id.scheme == "repec":
            out.claim(agent, Weight.ADDITIVE, [f"gs:repecShortId {literal(id.value)}"])
        elif id.scheme != "dai":
            out.claim(agent, Weight.ADDITIVE, [f"owl:sameAs <{id.value}>"])
        else:  # of the spellings of the main DAI, one is chosen
            is_main = short_id(id.key) == verdict.node
            out.claim(
                agent, weight if is_main else Weight.ADDITIVE, [f"gs:dai {literal(id.value)}"]
            )
    return basis
