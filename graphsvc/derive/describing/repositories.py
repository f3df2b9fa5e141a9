"""The statements about a repository that has items."""

from graphsvc.derive.consortium.placement import Consortium
from graphsvc.derive.describing.description import Description
from graphsvc.model.claims import Weight
from graphsvc.model.iris import mint
from graphsvc.model.statements import is_a, link


def describe_repository(repository: str, consortium: Consortium, base_url: str) -> Description:
    out, facts = Description(base_url), consortium.facts(repository)
    node = mint("repository", consortium.iri_key(repository))
    values = [
        ("rdfs:label", consortium.moves.shown_key(repository)),
        ("gs:baseUrl", facts.base_url or None),
        ("foaf:name", facts.name or None),
        *(("dcterms:rights", terms) for terms in facts.terms),
    ]
    out.claim(node, Weight.STATED, [is_a("gs:Repository"), *out.statements(values)])
    partners = (mint("institution", d.partner) for d in consortium.declarations(repository))
    out.claim(node, Weight.ADDITIVE, [link("gs:institution", partner) for partner in partners])
    return out
