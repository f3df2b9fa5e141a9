"""The statements about an item, its record and its files."""

from collections.abc import Iterator

from graphsvc.derive.describing.agents import describe_signatures
from graphsvc.derive.describing.concepts import describe_subject
from graphsvc.derive.describing.description import Description
from graphsvc.derive.describing.funding import describe_funding
from graphsvc.derive.describing.organisations import claims_on
from graphsvc.derive.describing.placed_item import PlacedItem
from graphsvc.derive.describing.venues import describe_venue
from graphsvc.derive.linking.members import Links
from graphsvc.derive.mapping.primary_link import primary_link
from graphsvc.derive.mapping.values.identifiers import PROPERTIES
from graphsvc.derive.mapping.values.text import folded
from graphsvc.derive.registries.additions import access_by
from graphsvc.model.claims import Weight
from graphsvc.model.iris import mint
from graphsvc.model.item import Item
from graphsvc.model.kinds import KINDS
from graphsvc.model.statements import Statement, integer, is_a, link, literal
from graphsvc.model.values import Link

_NAMED_KINDS = {kind.named_by: kind for kind in KINDS.values() if kind.named_by}


def describe_item(out: Description, placed: PlacedItem, links: Links) -> Description:
    """Describe an item. `links` are the work, authors and series that linking has assigned."""
    item, node, completed = placed.item, f"item/{placed.id}", placed.completed()
    first_link = primary_link(item, placed.repository)
    if first_link and not item.pages and all(file.url != first_link for file in item.files):
        item = item._replace(pages=[first_link])
    wholes = [f"series/{links['series', handle].node}" for handle in placed.series]
    wholes += [describe_venue(out, venue, links) for venue in item.venues]
    values = [
        ("dcterms:title", item.title.text),
        ("gs:sortTitle", item.title.sort_key),
        ("dcterms:type", item.genre),
        ("dcterms:issued", item.issued),
        ("gs:year", item.year),
        ("dcterms:accessRights", item.access),
        ("gs:oaiIdentifier" if item.oai_identifier else "dcterms:identifier", placed.identifier),
        ("gs:primaryLink", first_link),
        ("gs:eprintType", Link(item.genre.eprint) if item.genre.eprint else None),
        *(("dcterms:alternative", text) for text in item.alternatives),
        *(("dcterms:identifier", id.given) for id in item.identifiers),
        *((PROPERTIES[id.scheme], id.value) for id in item.identifiers if id.scheme),
        *item.statements,
    ]
    statements = [
        *map(is_a, ("ore:Aggregation", "bibo:Document", item.genre.rdf_class or "gs:OtherOutput")),
        link("gs:work", f"work/{links['work', ''].node}"),
        link("gs:repository", f"repository/{placed.repository_id}"),
        *(link("gs:institution", f"institution/{id}") for id in placed.institutions),
        *(link("dcterms:subject", describe_subject(out, subject)) for subject in item.subjects),
        *(link("dcterms:isPartOf", whole) for whole in wholes),
        *out.statements(values),
        *describe_signatures(out, node, completed, links),
        *_named_nodes(out, item),
        *_record(out, node, item),
        *_files(out, node, item),
    ]
    out.state(node, statements)
    if placed.access:  # its work may have this term, though no record states it
        out.label(placed.access)
    if not out.with_claims:
        return out
    for added in placed.additions.to_work:
        for term in filter(None, (added.licence, access_by(added).today)):
            out.label(term)
        for venue in added.as_venue:
            describe_venue(out, venue, links, Weight.FALLBACK)
    for funding in completed.item.funding:
        describe_funding(out, completed, funding, links)
    for match in completed.organisations.values():
        out.claims.update(claim for one in match.nodes for claim in claims_on(one))
    return out


def _named_nodes(out: Description, item: Item) -> Iterator[Statement]:
    """Claim a node for each name of a `named_by` kind (see `kinds.py`), and yield its link."""
    for name, value in item.statements:
        if value and (kind := _NAMED_KINDS.get(name)):
            label = out.statement("rdfs:label", value)
            node = mint(kind.name, folded(label.value))
            out.claim(node, Weight.STATED, [is_a(kind.rdf_class), label])
            yield link(kind.paths[0][0], node)


def _record(out: Description, node: str, item: Item) -> list[Statement]:
    record = f"{node}.xml"
    header = [("dcterms:modified", item.datestamp), *(("gs:setSpec", spec) for spec in item.sets)]
    format = literal("dcterms:format", "application/xml")
    out.state(record, [is_a("gs:SourceRecord"), format, *out.statements(header)])
    return [link("ore:aggregates", record), link("prov:wasDerivedFrom", record)]


def _files(out: Description, node: str, item: Item) -> Iterator[Statement]:
    """The item's links to its pages and files.

    A file's position is stated on an ORE proxy, as two items may list one file.
    """
    for page in map(str, filter(out.is_foreign, item.pages)):
        yield from (link("foaf:page", page), link("ore:aggregates", page))
    files = {str(file.url): file for file in reversed(item.files) if out.is_foreign(file.url)}
    in_order = dict.fromkeys(str(file.url) for file in item.files if file.url in files)
    for position, url in enumerate(in_order, 1):
        file = files[url]
        about = [("dcterms:accessRights", file.access), ("gs:version", file.version)]
        classes = (
            ["gs:ObjectFile", "gs:SupplementaryFile"] if file.is_supplement else ["gs:ObjectFile"]
        )
        out.claim(
            url, Weight.STATED, [*map(is_a, classes), *out.statements(about + file.statements)]
        )
        proxy = [is_a("ore:Proxy"), link("ore:proxyFor", url), link("ore:proxyIn", node)]
        out.state(f"{node}#file-{position}", [*proxy, integer("gs:position", position)])
        yield link("ore:aggregates", url)
