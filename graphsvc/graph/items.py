"""An item's triples: the aggregation, its record and its files."""

from graphsvc.archive.records import Stored
from graphsvc.graph import agents, concepts, venues
from graphsvc.graph.deposits import Deposit
from graphsvc.graph.description import Description, Weight, literal
from graphsvc.graph.iris import mint
from graphsvc.linking.consortium import Consortium
from graphsvc.linking.keys import short_id
from graphsvc.linking.linker import Links
from graphsvc.linking.links import primary_link
from graphsvc.mapping.item import Item
from graphsvc.mapping.values.base import Link

_IDENTIFIER_PROPERTIES = {
    "doi": "bibo:doi",
    "isbn": "bibo:isbn",
    "issn": "bibo:issn",
    "handle": "bibo:handle",
}


def describe_item(
    item: Item, stored: Stored, consortium: Consortium, links: Links, base_url: str
) -> tuple[Description, Deposit]:
    out = Description(base_url)
    repository, identifier = stored.repository, stored.identifier
    id, work = consortium.item_id(repository, identifier), links["work", ""].node
    node = f"<item/{id}>"
    placement = consortium.place(repository, item.sets)
    year, link = item.year, primary_link(item, repository)
    if link and not item.pages and all(file.url != link for file in item.files):
        item = item._replace(pages=[link])
    title = out.term(item.title.text)
    institutions = list(map(short_id, placement.partners))
    names, home = agents.describe(out, node, item, links), _repository(out, repository, consortium)
    wholes = [f"<series/{links['series', handle].node}>" for handle in placement.series]
    wholes += [venues.describe(out, venue, links) for venue in item.venues]
    lines = [
        "a ore:Aggregation",
        "a bibo:Document",
        f"a {item.genre.rdf_class or 'gs:OtherOutput'}",
        f"dcterms:title {title}",
        f"gs:work <work/{work}>",
        f"gs:repository {home}",
        *(f"gs:institution <institution/{institution}>" for institution in institutions),
        *(f"dcterms:isPartOf {whole}" for whole in wholes),
        *(f"dcterms:subject {concepts.describe(out, subject)}" for subject in item.subjects),
        *names.lines,
        *_record(out, node, item),
        *_files(out, node, item),
    ]
    lines += out.lines(
        [
            ("gs:sortTitle", item.title.sort_key),
            ("dcterms:type", item.genre),
            ("dcterms:issued", item.issued),
            ("gs:year", year),
            ("dcterms:accessRights", item.access),
            ("gs:oaiIdentifier" if item.oai_identifier else "dcterms:identifier", identifier),
            ("gs:primaryLink", link),
            ("gs:eprintType", Link(item.genre.eprint) if item.genre.eprint else None),
            *(("dcterms:alternative", text) for text in item.alternatives),
            *(("dcterms:identifier", id.given) for id in item.identifiers),
            *(
                (_IDENTIFIER_PROPERTIES[id.scheme], id.value)
                for id in item.identifiers
                if id.scheme
            ),
            *item.statements,
        ]
    )
    out.state(node, lines)
    return out, Deposit(id, work, year, title, " ".join(names.authors), " ".join(institutions))


def _repository(out: Description, repository: str, consortium: Consortium) -> str:
    node = mint("repository", consortium.iri_key(repository))
    lines = ["a gs:Repository", f"rdfs:label {literal(repository)}"]
    facts = consortium.facts(repository)
    lines += out.lines([("gs:baseUrl", facts.base_url or None), ("foaf:name", facts.name or None)])
    lines += out.lines(("dcterms:rights", terms) for terms in facts.terms)
    out.claim(node, Weight.STATED, lines)
    partners = (declared.partner for declared in consortium.declarations(repository))
    out.claim(node, Weight.ADDITIVE, (f"gs:institution {mint('institution', p)}" for p in partners))
    return node


def _record(out: Description, node: str, item: Item) -> list[str]:
    record = f"{node[:-1]}.xml>"
    header = [("dcterms:modified", item.datestamp), *(("gs:setSpec", spec) for spec in item.sets)]
    out.state(record, ["a gs:SourceRecord", 'dcterms:format "application/xml"', *out.lines(header)])
    return [f"ore:aggregates {record}", f"prov:wasDerivedFrom {record}"]


def _files(out: Description, node: str, item: Item) -> list[str]:
    """Two items may list one file, so its place in an item is stated on an ORE proxy."""
    lines = [f"{link} <{page}>" for page in item.pages for link in ("foaf:page", "ore:aggregates")
             if out.is_foreign(page)]  # fmt: skip
    files = {file.url: file for file in reversed(item.files) if out.is_foreign(file.url)}
    in_order = dict.fromkeys(file.url for file in item.files if file.url in files)
    for position, url in enumerate(in_order, 1):
        file = files[url]
        about = [("dcterms:accessRights", file.access), ("gs:version", file.version)]
        out.claim(
            f"<{url}>", Weight.STATED, ["a gs:ObjectFile", *out.lines(about + file.statements)]
        )
        out.state(
            f"{node[:-1]}#file-{position}>",
            [
                "a ore:Proxy",
                f"ore:proxyFor <{url}>",
                f"ore:proxyIn {node}",
                f"gs:position {position}",
            ],
        )
        lines.append(f"ore:aggregates <{url}>")
    return lines
