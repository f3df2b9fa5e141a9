"""The statements about a partner. Contacts, notes and a series' maintainer are not published."""

from contextlib import suppress

from graphsvc.derive.consortium.placement import Consortium
from graphsvc.derive.describing.agents import identify
from graphsvc.derive.describing.description import Description
from graphsvc.derive.linking.members import Links
from graphsvc.derive.mapping.admin import AdminFile, Entry
from graphsvc.derive.mapping.values.base import BadValue
from graphsvc.derive.mapping.values.url import url
from graphsvc.model.claims import Weight
from graphsvc.model.iris import mint, short_id
from graphsvc.model.statements import Statement, is_a, link, literal

_CLASSES = {
    "institution": ["gs:Institution", "foaf:Organization"],
    "department": ["gs:Department", "foaf:Organization"],
    "scholar": ["foaf:Person"],
    "repository": ["gs:Repository"],
    "usageRepository": ["gs:UsageRepository"],
    "series": ["bibo:Series"],
}


def describe_partner(
    partner: str, file: AdminFile, linked: Links, consortium: Consortium, base_url: str
) -> Description:
    out = Description(base_url)
    institution = mint("institution", consortium.institution_of(partner))
    minted = [(entry, _node(partner, entry, linked, consortium)) for entry in file.entries]
    nodes = {(entry.kind, entry.id): node for entry, node in minted if node}
    for entry, node in minted:
        if node is None or entry.kind not in _CLASSES:
            continue
        about = [*map(is_a, _CLASSES[entry.kind]), *out.statements(entry.values.statements)]
        links = [link("gs:institution", institution)]
        match entry.kind:
            case "institution":
                links = []
            case "department":
                wholes = [nodes["department", id] for id in entry.values.all("parents")]
                links = [link("org:unitOf", institution)]
                if entry.values.first("is faculty"):
                    about[0], links, wholes = is_a("gs:Faculty"), [], wholes or [institution]
                links += [link("org:subOrganizationOf", whole) for whole in wholes]
                _describe_appointments(out, node, entry, nodes)
            case "scholar":
                identify(
                    out, linked["author", entry.id], entry.values.all("DAI"), Weight.REGISTERED
                )
                about += [] if entry.values.first("name") else [_name_from_parts(entry)]
                links += out.statements([("gs:scholarId", entry.id or None)])
            case "series":
                about += _template(out, entry)
                links.append(literal("gs:repecHandle", entry.id))
            case _:
                about.append(literal("gs:baseUrl", str(entry.values.first("base URL"))))
                about.append(literal("rdfs:label", entry.repository_key))
                links += [
                    link("gs:feeds", fed) for fed in _listed(entry, "series", "series", nodes)
                ]
        out.claim(node, Weight.REGISTERED, about)
        out.claim(node, Weight.ADDITIVE, links)
    return out


def _describe_appointments(
    out: Description, unit: str, entry: Entry, nodes: dict[tuple[str, str], str]
) -> None:
    for one in entry.values.all("scholars"):
        if member := nodes.get(("scholar", one.first("id"))):
            if not one.first("is not current"):
                out.claim(member, Weight.ADDITIVE, [link("org:memberOf", unit)])
            about = [link("org:member", member), link("org:organization", unit)]
            about += [is_a("org:Membership"), *out.statements(one.statements)]
            key = f"{member} {one.first('start', '')} {one.first('end', '')}"
            out.claim(f"{unit}#appointment-{short_id(key)}", Weight.ADDITIVE, about)


def _node(partner: str, entry: Entry, linked: Links, consortium: Consortium) -> str | None:
    match entry.kind:
        case "institution":
            return mint("institution", consortium.institution_of(partner))
        case "department":
            return mint("department", f"{partner} {entry.id}")
        case "scholar":
            return f"author/{linked['author', entry.id].node}"
        case "series":
            return f"series/{linked['series', entry.id].node}"
    # Usage events are often served from the same base URL as the publications.
    prefix = "usage " if entry.kind == "usageRepository" else ""
    key = consortium.iri_key(consortium.moves.repository(entry.repository_key))
    return mint("repository", prefix + key) if key else None


def _listed(entry: Entry, field: str, kind: str, nodes: dict[tuple[str, str], str]) -> list[str]:
    wanted = ((kind, reference.first("id")) for reference in entry.values.all(field))
    return [nodes[key] for key in wanted if key in nodes]


def _name_from_parts(scholar: Entry) -> Statement:
    parts = scholar.values.all("given name") + scholar.values.all("family name")
    return literal("foaf:name", " ".join(parts) or scholar.id)


def _template(out: Description, series: Entry) -> list[Statement]:
    template = series.template
    provider = "provider" if "provider-name" in template else "publisher"
    about = out.statements(
        [
            ("dcterms:title", template.get("name") or series.id),
            ("dcterms:description", template.get("description") or None),
            ("dcterms:publisher", template.get(f"{provider}-name") or None),
        ]
    )
    with suppress(BadValue):
        about += out.statements([("foaf:homepage", url(template.get(f"{provider}-homepage", "")))])
    return about + out.statements([("bibo:issn", series.issn or None)])
