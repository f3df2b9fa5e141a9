"""Has Morph-KGC map the fields of a corpus's records that graphsvc maps, to N-Triples.

It only maps: it does not validate, clean, link, index or load. It reads a file whole for each rule,
so the pages are joined into one.
"""

import re
from pathlib import Path

from measure import Measured, measured

from graphsvc.read.namespaces import XML_PREFIXES

_TOP = "oai:metadata/didl:DIDL/didl:Item"
_MODS = f"{_TOP}/didl:Item/didl:Component/didl:Resource/mods:mods"
_SAID = "didl:Descriptor/didl:Statement"
_HOST = f"{_MODS}/mods:relatedItem"
_NAMES = f"/records/oai:record/{_MODS}"
# For each kind of node: where it is, what identifies it, and its fields.
_NODES = {
    "item": (
        "/records/oai:record",
        "oai:header/oai:identifier",
        {
            "oaiIdentifier": "oai:header/oai:identifier",
            "datestamp": "oai:header/oai:datestamp",
            "set": "oai:header/oai:setSpec",
            "identifier": f"{_TOP}/{_SAID}/dii:Identifier",
            "modified": f"{_TOP}/{_SAID}/dcterms:modified",
            "aggregates": f"{_TOP}/didl:Item/didl:Component/didl:Resource/@ref",
            "title": f"{_MODS}/mods:titleInfo/mods:title",
            "signature": f"{_MODS}/mods:name/@ID",
            "genre": f"{_MODS}/mods:genre",
            "issued": f"{_MODS}/mods:originInfo/mods:dateIssued",
            "language": f"{_MODS}/mods:language/mods:languageTerm",
            "abstract": f"{_MODS}/mods:abstract",
            "subject": f"{_MODS}/mods:classification",
            "doi": f"{_MODS}/mods:identifier",
            "venue": f"{_HOST}/mods:titleInfo/mods:title",
            "pageStart": f"{_HOST}/mods:part/mods:extent/mods:start",
            "pageEnd": f"{_HOST}/mods:part/mods:extent/mods:end",
        },
    ),
    "name": (
        f"{_NAMES}/mods:name",
        "@ID",
        {
            "family": "mods:family",
            "given": "mods:given",
            "role": "mods:role/mods:roleTerm",
        },
    ),
    "dai": (f"{_NAMES}/mods:extension/dai:daiList/dai:identifier", "@IDref", {"dai": "."}),
    "file": (
        f"/records/oai:record/{_TOP}/didl:Item",
        "didl:Component/didl:Resource/@ref",
        {
            "format": "didl:Component/didl:Resource/@mimeType",
            "identifier": f"{_SAID}/dii:Identifier",
            "accessAndVersion": f"{_SAID}/rdf:type/@resource",
        },
    ),
}
_MAP = """
<urn:map:{kind}> rml:logicalSource [
    rml:source "{source}" ; rml:referenceFormulation rml:XPath ; rml:iterator "{iterator}" ] ;
  rml:subjectMap [ rml:template "https://graph.example/{kind}/{{{key}}}" ] ;
  rml:predicateObjectMap {fields} .
"""
_FIELD = '[ rml:predicate <https://graph.example/{}> ; rml:objectMap [ rml:reference "{}" ] ]'
_CONFIGURATION = """
[CONFIGURATION]
number_of_processes = 2
output_file = {0}/out.nt
[records]
mappings = {0}/mapping.ttl
"""


def run(python: str, pages: list[Path], folder: Path) -> tuple[int, Measured]:
    """The number of records, and the run."""
    folder.mkdir()
    texts = (page.read_text("utf-8") for page in pages)
    records = [
        record for text in texts for record in re.findall("<record>.*?</record>", text, re.S)
    ]
    declared = "".join(f' xmlns:{prefix}="{iri}"' for prefix, iri in XML_PREFIXES.items())
    inner = "".join(records).replace("<record>", f'<record xmlns="{XML_PREFIXES["oai"]}">')
    # Its references cannot name a prefixed attribute, nor choose elements by an attribute.
    inner = inner.replace(" rdf:resource=", " resource=")
    inner = re.sub(r'<namePart type="(\w+)">([^<]*)</namePart>', r"<\1>\2</\1>", inner)
    source = folder.absolute() / "records.xml"
    source.write_text(f"<records{declared}>{inner}</records>", "utf-8")
    maps = (
        _MAP.format(
            kind=kind,
            source=source,
            iterator=iterator.replace("/records", "/*:records"),
            key=key,
            fields=", ".join(_FIELD.format(*field) for field in fields.items()),
        )
        for kind, (iterator, key, fields) in _NODES.items()
    )
    (folder / "mapping.ttl").write_text("PREFIX rml: <http://w3id.org/rml/>" + "".join(maps))
    (folder / "morph.ini").write_text(_CONFIGURATION.format(folder))
    done = measured(python, "-m", "morph_kgc", folder / "morph.ini")
    lines = (folder / "out.nt").read_text("utf-8").split("\n")[:-1]
    mapped = {line.split(" ")[1].rpartition("/")[2][:-1] for line in lines}
    if missed := {name for _, _, fields in _NODES.values() for name in fields} - mapped:
        raise SystemExit(f"Morph-KGC found no {', '.join(missed)}")
    return len(records), done._replace(output=f"{len(lines):,} triples")
