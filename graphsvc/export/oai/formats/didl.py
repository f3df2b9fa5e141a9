"""MPEG-21 DIDL in the NEEO profile: MODS, the object files and the start page."""

from graphsvc.export.oai.formats import mods
from graphsvc.export.oai.markup import Content, Markup, element, empty_element, in_language, root_of
from graphsvc.export.oai.metadata import SEMANTICS, Facts, MetadataFormat, Record
from graphsvc.model.item import ObjectFile
from graphsvc.read.namespaces import XML_PREFIXES

_SCHEMA = (
    "http://standards.iso.org/ittf/PubliclyAvailableStandards/MPEG-21_schema_files/did/didl.xsd"
)
_OTHERS = {name: XML_PREFIXES[name] for name in ("dii", "rdf", "dc", "dcterms")}
_ROOT = root_of("didl", XML_PREFIXES["didl"], _SCHEMA, **_OTHERS)
_XML = "application/xml"


def write(record: Record) -> Markup:
    metadata = element("didl:Resource", mods.write(record, with_addresses=False), mimeType=_XML)
    pages = (empty_element("didl:Resource", mimeType="text/html", ref=url) for url in record.pages)
    files = {file.url: file for file in record.item.files}.values()
    top = element(
        "didl:Item",
        _described(_identifier(record.iri), element("dcterms:modified", record.datestamp)),
        _part("descriptiveMetadata", metadata, _identifier(f"{record.iri}#mods")),
        (_file(file, f"{record.iri}#file-{n}") for n, file in enumerate(files, 1)),
        (_part("humanStartPage", page) for page in pages),
    )
    return element("didl:DIDL", top, attributes=_ROOT)


def _file(file: ObjectFile, proxy: str) -> Markup:
    facts = Facts(file.statements)
    media_type = facts.first("dcterms:format") or "application/octet-stream"
    dates = ("dcterms:modified", "dcterms:issued", "dcterms:available")
    return _part(
        "objectFile",
        empty_element("didl:Resource", mimeType=media_type, ref=file.url),
        *(_type(term.key) for term in (file.version, file.access) if term),
        _identifier(facts.first("dcterms:identifier") or proxy),
        *(element(name, facts.first(name)) for name in dates),
        *(in_language("dc:description", text) for text in facts.texts("dcterms:description")),
    )


def _part(kind: str, resource: Markup, *statements: Markup) -> Markup:
    about = _described(_type(kind), *statements)
    return element("didl:Item", about, element("didl:Component", resource))


def _described(*statements: Markup) -> Content:
    wrapped = (element("didl:Statement", statement, mimeType=_XML) for statement in statements)
    return [element("didl:Descriptor", statement) for statement in wrapped]


def _type(term: str) -> Markup:
    return element("rdf:type", SEMANTICS + term)


def _identifier(value: str) -> Markup:
    return element("dii:Identifier", value)


FORMAT = MetadataFormat("didl", XML_PREFIXES["didl"], _SCHEMA, write)
