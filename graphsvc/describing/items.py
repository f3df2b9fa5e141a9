"""The statements about an item, its record and its files.

An item is described in two steps. `describe_item` says all that follows from the item itself, and
`link_item` adds its work, authors and series once linking has decided which those are.
"""

from collections.abc import Iterator
from typing import NamedTuple

from graphsvc.consortium.placement import Consortium, Placement
from graphsvc.describing.agents import UnlinkedSignature, describe_signatures, link_signatures
from graphsvc.describing.concepts import describe_subject
from graphsvc.describing.description import Description
from graphsvc.describing.venues import UnlinkedVenue, describe_venue, link_venue
from graphsvc.describing.works import Deposit
from graphsvc.linking.members import Links
from graphsvc.mapping.item import Item
from graphsvc.mapping.primary_link import primary_link
from graphsvc.mapping.values.base import Link
from graphsvc.mapping.values.text import folded
from graphsvc.rdf.claims import Claim, Weight
from graphsvc.rdf.iris import mint, short_id
from graphsvc.rdf.kinds import KINDS
from graphsvc.rdf.turtle import Node, literal, text_of_term

_IDENTIFIER_PROPERTIES = {
    "doi": "bibo:doi",
    "isbn": "bibo:isbn",
    "issn": "bibo:issn",
    "handle": "bibo:handle",
}


_NAMED_KINDS = {kind.named_by: kind for kind in KINDS.values() if kind.named_by}


class UnlinkedItem(NamedTuple):
    """An item's description before linking, in only built-in types, which are quick to store."""

    id: str
    year: int | None
    title: str  # as Turtle
    institutions: list[str]  # ids
    statements: list[str]  # about the item
    parts: list[Node]  # its record and the proxies of its files
    claims: list[Claim]
    signatures: list[UnlinkedSignature]
    venues: list[UnlinkedVenue]
    series: list[str]  # the handles of the series that its sets feed


def describe_item(
    item: Item,
    repository: str,
    identifier: str,
    placement: Placement,
    consortium: Consortium,
    base_url: str,
) -> UnlinkedItem:
    out, id = Description(base_url), consortium.item_id(repository, identifier)
    node = f"<item/{id}>"
    year, link = item.year, primary_link(item, repository)
    if link and not item.pages and all(file.url != link for file in item.files):
        item = item._replace(pages=[link])
    title = out.term(item.title.text)
    institutions = list(map(short_id, placement.partners))
    lines = [
        "a ore:Aggregation",
        "a bibo:Document",
        f"a {item.genre.rdf_class or 'gs:OtherOutput'}",
        f"dcterms:title {title}",
        f"gs:repository {_repository(out, repository, consortium)}",
        *(f"gs:institution <institution/{institution}>" for institution in institutions),
        *(f"dcterms:subject {describe_subject(out, subject)}" for subject in item.subjects),
        *_named_nodes(out, item),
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
    signatures = describe_signatures(out, item)
    venues = [describe_venue(out, venue) for venue in item.venues]
    said = lines, [*out.own.items()], [*out.claims]
    return UnlinkedItem(id, year, title, institutions, *said, signatures, venues, placement.series)


def link_item(item: UnlinkedItem, links: Links, base_url: str) -> tuple[Description, Deposit]:
    out, work = Description(base_url, item.parts, item.claims), links["work", ""].node
    names, authors = link_signatures(out, item.id, item.signatures, links)
    wholes = [f"<series/{links['series', handle].node}>" for handle in item.series]
    wholes += [link_venue(out, venue, links) for venue in item.venues]
    linked = [f"gs:work <work/{work}>", *(f"dcterms:isPartOf {whole}" for whole in wholes)]
    out.state(f"<item/{item.id}>", item.statements + names + linked)
    return out, Deposit(
        item.id, work, item.year, item.title, " ".join(authors), " ".join(item.institutions)
    )


def _named_nodes(out: Description, item: Item) -> Iterator[str]:
    """Claim a node for each name of a `named_by` kind (see `rdf/kinds.py`), and yield its link."""
    for name, value in item.statements:
        if value and (kind := _NAMED_KINDS.get(name)):
            label = out.term(value)
            node = mint(kind.name, folded(text_of_term(label) or label))
            out.claim(node, Weight.STATED, [f"a {kind.rdf_class}", f"rdfs:label {label}"])
            yield f"{kind.paths[0][0]} {node}"


def _repository(out: Description, repository: str, consortium: Consortium) -> str:
    node = mint("repository", consortium.iri_key(repository))
    lines = ["a gs:Repository", f"rdfs:label {literal(consortium.moves.shown_key(repository))}"]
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
    """The item's links to its pages and files. A file's position is stated on an ORE proxy,
    as two items may list one file.
    """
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
