"""Writes the demo's Admin files and ListRecords responses."""

from lxml import etree
from lxml.builder import ElementMaker

from graphsvc.cli.demo.invention import FIELDS, Paper, Person, Place, funder_of
from graphsvc.cli.demo.organisations import affiliations_of
from graphsvc.derive.mapping.values.text import folded
from graphsvc.read.namespaces import XML_PREFIXES, xml_name
from graphsvc.read.parsing import XML_LANG, Element

_SEMANTICS = "info:eu-repo/semantics/"
_FRENCH = {XML_LANG: "fr"}
oai, didl, dii, mods, dai, rdf, foaf, dc, dcterms, nereus = (
    ElementMaker(namespace=XML_PREFIXES[prefix], nsmap={prefix: XML_PREFIXES[prefix]})
    for prefix in "oai didl dii mods dai rdf foaf dc dcterms nereus".split()  # noqa: SIM905
)


def admin_file(place: Place, people: list[Person]) -> bytes:
    site, series = f"https://{place.slug}.example", f"RePEc:dgr:{place.slug[:4]}wp"
    scholars = [person for person in people if person.place == place and person.registered]
    root = rdf.RDF(
        foaf.Organization(
            {xml_name("rdf:ID"): place.slug},
            rdf.type(_SEMANTICS + "institution"),
            foaf.name(place.name),
            foaf.name(place.french_name, _FRENCH),
            dc.description(f"{place.name} is fictional, as are its people and its papers."),
            foaf.homepage(_resource(f"{site}/")),
            foaf.logo(_resource(f"{site}/logo.png")),
            foaf.thumbnail(_resource(f"{site}/thumbnail.png")),
            dcterms.spatial(place.country),
            nereus.departments(_bag([field.name.lower() for field in FIELDS])),
            nereus.repositories(_bag(["repository"])),
            nereus.contacts(
                nereus.contact({"name": "Desk", "e-mail": f"desk@{place.slug}.example"})
            ),
        ),
        *(
            foaf.Organization(
                _node_id(field.name.lower()),
                rdf.type(_SEMANTICS + "department"),
                foaf.name(f"{field.name} Group, {place.name}"),
                nereus.authors(_bag([_short_name(s) for s in scholars if s.field == field])),
            )
            for field in FIELDS
        ),
        *map(_scholar, scholars),
        rdf.Description(
            _node_id("repository"),
            rdf.type(_SEMANTICS + "repository"),
            nereus.oaiBaseURL(f"{site}/oai"),
            nereus("feed-repec-series", _bag([series])),
        ),
        rdf.Description(
            _node_id(series),
            rdf.type(_SEMANTICS + "series"),
            nereus.template(
                f"\nTemplate-type: ReDIF-Series 1.0\nName: Working Papers, {place.name}\n"
                f"Provider-Name: {place.name}\nMaintainer-Name: Desk\n"
                f"Maintainer-Email: desk@{place.slug}.example\nHandle: {series}\n"
            ),
            nereus.sets(rdf.Bag(rdf.li("workingPaper"))),
        ),
    )
    return _document(root)


def _scholar(person: Person) -> Element:
    return foaf.Person(
        _node_id(_short_name(person)),
        foaf.name(f"{person.given} {person.family}"),
        foaf.title("Dr."),
        foaf.givenname(person.given),
        foaf.family_name(person.family),
        dc.identifier(f"{_authority(person)}/{person.number}"),
        dc.description(
            f"A fictional economist who studies {person.field.topics[person.number % 4]}."
        ),
    )


def list_records(place: Place, papers: list[Paper]) -> bytes:
    return response(f"https://{place.slug}.example/oai", "didl", list(map(_record, papers)))


def response(base_url: str, prefix: str, records: list[Element]) -> bytes:
    request = oai.request(base_url, verb="ListRecords", metadataPrefix=prefix)
    date = oai.responseDate("2026-01-01T00:00:00Z")
    return _document(oai("OAI-PMH", date, request, oai.ListRecords(*records)))


def _record(paper: Paper) -> Element:
    page = f"https://{paper.place.slug}.example/papers/{paper.number}"
    stamp = f"{paper.year}-{1 + paper.number % 12:02}-15T12:00:00Z"
    parts = [
        _part("descriptiveMetadata", [], didl.Resource(_mods(paper), mimeType="application/xml"))
    ]
    for version, access in paper.files:
        about = [rdf.type(_resource(_SEMANTICS + word)) for word in (version, access)]
        if access == "embargoedAccess":
            about.append(dcterms.available(f"{paper.year + 3}-01-01"))
        link = didl.Resource(mimeType="application/pdf", ref=f"{page}/{version}.pdf")
        parts.append(_part("objectFile", about, link))
    parts.append(_part("humanStartPage", [], didl.Resource(mimeType="text/html", ref=page)))
    about = [
        dii.Identifier(f"urn:example:{paper.place.slug}:{paper.number}"),
        dcterms.modified(stamp),
    ]
    return oai.record(
        oai.header(
            oai.identifier(f"oai:{paper.place.slug}.example:{paper.number}"),
            oai.datestamp(stamp),
            oai.setSpec(paper.genre),
        ),
        oai.metadata(didl.DIDL(didl.Item(*map(_descriptor, about), *parts))),
    )


def _mods(paper: Paper) -> Element:
    number, codes = paper.number, paper.field.jel
    root = mods.mods(
        mods.titleInfo(mods.title(paper.title)),
        mods.genre(_SEMANTICS + paper.genre),
        mods.originInfo(mods.dateIssued(str(paper.year))),
        mods.language(mods.languageTerm("en", type="code", authority="rfc3066")),
        mods.abstract(paper.abstract),
        mods.subject(mods.topic(paper.topic)),
        *(mods.classification(codes[n % 4], authority="jel") for n in (number, number // 4)),
    )
    if funder := funder_of(paper):
        root.append(mods.note(f"{funder} [{paper.year - 2}-{number % 3 + 1}]", type="funder"))
    dais = []
    for person in paper.authors:
        id = f"_{number}n{person.number}"
        role = mods.role(mods.roleTerm("aut", type="code", authority="marcrelator"))
        parts = (
            mods.namePart(person.family, type="family"),
            mods.namePart(person.given, type="given"),
        )
        affiliations = map(mods.affiliation, affiliations_of(person, paper))
        root.append(mods.name(*parts, *affiliations, role, type="personal", ID=id))
        if person.place == paper.place:
            dais.append(dai.identifier(str(person.number), IDref=id, authority=_authority(person)))
    root.append(mods.extension(dai.daiList(*dais)))
    if paper.genre == "article":
        volume = mods.detail(mods.number(str(paper.year - 2000)), type="volume")
        pages = mods.extent(mods.start(str(number)), mods.end(str(number + 19)), unit="page")
        journal = mods.titleInfo(mods.title(paper.field.journal))
        root.append(mods.relatedItem(journal, mods.part(volume, pages), type="host"))
        root.append(mods.identifier(f"10.5555/fiction.{number}", type="doi"))  # the test prefix
        root.append(mods.note("Peer reviewed", type="peer review"))
    return root


def _part(kind: str, about: list[Element], resource: Element) -> Element:
    statements = [rdf.type(_resource(_SEMANTICS + kind)), *about]
    return didl.Item(*map(_descriptor, statements), didl.Component(resource))


def _descriptor(statement: Element) -> Element:
    return didl.Descriptor(didl.Statement(statement, mimeType="application/xml"))


def _bag(node_ids: list[str]) -> Element:
    return rdf.Bag(*(rdf.li(_node_id(node_id)) for node_id in node_ids))


def _node_id(value: str) -> dict[str, str]:
    return {xml_name("rdf:nodeID"): value}


def _resource(address: str) -> dict[str, str]:
    return {xml_name("rdf:resource"): address}


def _authority(person: Person) -> str:
    return f"https://{person.place.slug}.example/dai"


def _short_name(person: Person) -> str:
    return folded(f"{person.given} {person.family}").replace(" ", ".")


def _document(root: Element) -> bytes:
    etree.cleanup_namespaces(root, top_nsmap=XML_PREFIXES)
    return etree.tostring(root, encoding="utf-8", xml_declaration=True, pretty_print=True)
