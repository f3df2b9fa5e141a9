"""The statements about signatures, and about the people and organisations behind them."""

from functools import lru_cache

from graphsvc.describing.description import Description
from graphsvc.linking.clusters import Assignment
from graphsvc.linking.identities import Basis
from graphsvc.linking.members import Links
from graphsvc.linking.mentions import slots_of
from graphsvc.linking.name_forms import form_of, has_first_name
from graphsvc.mapping.item import Item
from graphsvc.mapping.values.names import Name
from graphsvc.mapping.values.person_ids import PersonId
from graphsvc.rdf.claims import Weight
from graphsvc.rdf.iris import short_id
from graphsvc.rdf.turtle import body_of, literal

_NOT_CONTRIBUTORS = {"dcterms:creator", "bibo:editor"}

# The identifier's key, the statement that gives it, and whether it is a DAI.
AgentId = tuple[str, str, bool]
# Its slot; the weight and the body of its claim on the agent; its identifiers; its own statements;
# the item's properties that lead to the agent; and whether the agent is a person and an author.
UnlinkedSignature = tuple[str, int, str, list[AgentId], list[str], list[str], bool]


def describe_signatures(out: Description, item: Item) -> list[UnlinkedSignature]:
    """Describe an item's signatures as far as is possible before they are linked to agents."""
    found = []
    for slot, signature in zip(slots_of(item), item.signatures, strict=True):
        roles = [("gs:role", role) for role in signature.roles]
        about = out.lines([("gs:printedName", signature.printed), *roles, *signature.statements])
        about += ['gs:correctedField "name"'] * bool(signature.uncorrected)
        properties = {role.property for role in signature.roles if role.property}
        if not properties & _NOT_CONTRIBUTORS:
            properties.add("dcterms:contributor")
        is_author = "dcterms:creator" in properties and not signature.corporate
        claim, ids = _claim_of_name(signature.name, signature.corporate), agent_ids(signature.ids)
        found.append((slot, *claim, ids, about, [*properties], is_author))
    return found


def link_signatures(
    out: Description, item: str, signatures: list[UnlinkedSignature], links: Links
) -> tuple[list[str], list[str]]:
    """Describe each signature and its agent. Returns the item's statements and its authors' ids."""
    statements, authors = [], []
    for position, (slot, weight, name, ids, about, properties, is_author) in enumerate(
        signatures, 1
    ):
        assignment = links["author", slot]
        agent, signature = f"<author/{assignment.node}>", f"<item/{item}#signature-{position}>"
        out.claims.add((agent, weight, name))
        basis = identify(out, assignment, ids, Weight.STATED)
        linked = [f"gs:agent {agent}", f'gs:identifiedBy "{basis.of_link}"']
        if basis.confidence:
            linked.append(f'gs:confidence "{basis.confidence}"^^xsd:decimal')
        out.state(signature, ["a gs:Signature", f"gs:position {position}", *linked, *about])
        statements.append(f"gs:signature {signature}")
        statements += [f"{link} {agent}" for link in properties]
        if is_author:
            authors.append(assignment.node)
    return statements, authors


def agent_ids(ids: list[PersonId]) -> list[AgentId]:
    """The identifiers to publish, which are all but a CRIS's internal ones."""
    return [(id.key, _id_statement(id), id.scheme == "dai") for id in ids if id.scheme != "cris"]


def identify(out: Description, assignment: Assignment, ids: list[AgentId], weight: Weight) -> Basis:
    """Claim for an agent the identifiers that linking accepted. Returns the link's basis."""
    agent, basis = f"<author/{assignment.node}>", Basis.read(assignment.detail)
    out.claim(agent, Weight.ADDITIVE, [f'gs:identifiedBy "{basis.of_person}"'])
    for key, statement, is_dai in ids:
        if key not in basis.disowned:
            # The DAI that the IRI is made of may be spelt in several ways, and only one is kept.
            is_main = is_dai and short_id(key) == assignment.node
            out.claim(agent, weight if is_main else Weight.ADDITIVE, [statement])
    return basis


def _id_statement(id: PersonId) -> str:
    name = {"dai": "gs:dai", "repec": "gs:repecShortId"}.get(id.scheme)
    return f"{name} {literal(id.value)}" if name else f"owl:sameAs <{id.value}>"


@lru_cache(maxsize=16_384)
def _claim_of_name(name: Name, corporate: bool) -> tuple[int, str]:
    """A name's weight and body. A full first name outweighs initials, however frequent they are."""
    lines = [f"foaf:name {literal(str(name))}"]
    if corporate:
        return int(Weight.FALLBACK), body_of([*lines, "a foaf:Organization"])
    lines += ["a foaf:Person", f"foaf:familyName {literal(name.family)}"]
    lines += [f"foaf:givenName {literal(name.given)}"] * bool(name.given)
    return int(Weight.STATED if has_first_name(form_of(name)) else Weight.FALLBACK), body_of(lines)
