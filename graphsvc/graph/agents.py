"""The triples of signatures, and of the people and bodies behind them."""

from graphsvc.graph.description import Description, Weight, literal
from graphsvc.graph.iris import mint
from graphsvc.linking import keys
from graphsvc.linking.consortium import Consortium
from graphsvc.mapping.item import Signature
from graphsvc.mapping.values.person_ids import PersonId

# Co-author links grow with the square of the number of authors, and mean little in a crowd.
MOST_COAUTHORS = 50
_NOT_CONTRIBUTORS = {"dcterms:creator", "bibo:editor"}


def describe(
    out: Description, item: str, signatures: list[Signature], repository: str, known: Consortium
) -> list[str]:
    """Describe an item's names, and return the item's own statements about them."""
    lines, authors = [], set()
    for position, signature in enumerate(signatures, 1):
        best = keys.best_id(signature.ids, known.registered)
        agent = mint("author", best.key if best else keys.named(signature, repository))
        _describe_agent(out, agent, signature, best)
        node = f"{item[:-1]}#signature-{position}>"
        about = [
            ("gs:position", position),
            ("gs:printedName", signature.printed),
            *(("gs:role", role) for role in signature.roles),
            *signature.statements,
        ]
        out.state(node, ["a gs:Signature", f"gs:agent {agent}", *out.lines(about)])
        properties = {role.property for role in signature.roles if role.property}
        if not properties & _NOT_CONTRIBUTORS:
            properties.add("dcterms:contributor")
        lines += [f"gs:signature {node}", *(f"{link} {agent}" for link in sorted(properties))]
        if "dcterms:creator" in properties and not signature.corporate:
            authors.add(agent)
    if len(authors) <= MOST_COAUTHORS:
        for author in authors:
            out.claim(author, Weight.ADDITIVE, (f"gs:coauthor {a}" for a in authors - {author}))
    return lines


def _describe_agent(
    out: Description, agent: str, signature: Signature, best: PersonId | None
) -> None:
    name = signature.name
    lines = [f"foaf:name {literal(str(name))}", *identified_by(best)]
    if signature.corporate:
        lines.append("a foaf:Organization")
    else:
        parts = [("foaf:givenName", name.given or None), ("foaf:familyName", name.family)]
        lines += ["a foaf:Person", *out.lines(parts)]
    out.claim(agent, Weight.STATED, lines)
    others = (id for id in signature.ids if best and id.key != best.key)
    out.claim(agent, Weight.ADDITIVE, map(_identifier, others))


def identified_by(id: PersonId | None) -> list[str]:
    if id is None:
        return ['gs:identifiedBy "name"']
    return [f'gs:identifiedBy "{id.scheme}"', _identifier(id)]


def _identifier(id: PersonId) -> str:
    return f"gs:dai {literal(id.value)}" if id.scheme == "dai" else f"owl:sameAs <{id.value}>"
