"""The DIDL container: which part is the metadata, which are files, and which is the start page."""

from typing import NamedTuple

from graphsvc.derive.mapping.object_files import is_supplement
from graphsvc.derive.mapping.reader import Reader, Remark, Values
from graphsvc.derive.mapping.rules import Rules
from graphsvc.derive.mapping.values.url import media_type_of
from graphsvc.model.item import ObjectFile
from graphsvc.model.values import Link
from graphsvc.read.namespaces import xml_name
from graphsvc.read.parsing import Element

ROOT = xml_name("didl:DIDL")


class Container(NamedTuple):
    top: Values
    metadata: list[Element]  # in parts typed descriptiveMetadata
    files: list[ObjectFile]
    pages: list[Link]
    kinds: set[str]  # of all its parts, usable or not; none unless it follows the NEEO profile


def unpack(rules: Rules, didl: Element, remarks: list[Remark]) -> Container:
    """Sort a DIDL's parts. Profile violations are reported only if a part has a profile type."""
    of_profile: list[Remark] = []
    reader = Reader(rules, didl, of_profile)
    top = reader.read("top", didl)
    container = Container(top, [], [], [], set())
    for number, part in enumerate(top.all("parts"), 1):
        kind = reader.read("part", part).first("kind")
        if kind is None:
            of_profile.append(Remark(f"DIDL part {number} has no known type; it is left out"))
            continue
        container.kinds.add(kind.key)
        if kind.key == "descriptiveMetadata":
            container.metadata.extend(reader.read("metadata", part).all("content"))
        elif kind.key == "humanStartPage":
            container.pages.extend(reader.read("page", part).all("address"))
        elif kind.key == "objectFile":
            about = reader.read("file", part)
            container.files.extend(_files(reader, about, about.all("resources")))
    if not container.pages:
        container.pages.extend(top.all("page"))
    if container.kinds:
        remarks += of_profile
    else:
        reader = Reader(rules, didl, remarks)
        resources = reader.read("untyped", didl).all("resources")
        container.files.extend(_files(reader, Values(didl), resources))
    return container


def metadata_anywhere(rules: Rules, didl: Element) -> list[Element]:
    return Reader(rules, didl, []).read("untyped", didl).all("content")


def _files(reader: Reader, about: Values, resources: list[Element]) -> list[ObjectFile]:
    """One file for each Resource; they share the descriptors of their part."""
    files = []
    for resource in (reader.read("resource", element) for element in resources):
        if address := resource.first("address"):
            statements = about.statements + resource.statements
            if not resource.first("format"):
                statements.append(("dcterms:format", media_type_of(address) or None))
            files.append(
                ObjectFile(
                    address,
                    about.first("access"),
                    about.first("version"),
                    statements,
                    is_supplement(about),
                )
            )
    return files
