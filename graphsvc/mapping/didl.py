"""The DIDL container: which part is the metadata, which are files, and which is the start page."""

from typing import NamedTuple

from graphsvc.mapping.item import ObjectFile
from graphsvc.mapping.reader import Reader, Remark, Values
from graphsvc.mapping.rules import Rules
from graphsvc.mapping.values.base import Link
from graphsvc.namespaces import xml_name
from graphsvc.sources.parsing import Element

ROOT = xml_name("didl:DIDL")


class Container(NamedTuple):
    top: Values
    metadata: list[Element]  # in parts typed descriptiveMetadata
    files: list[ObjectFile]
    pages: list[Link]
    kinds: set[str]  # of all its parts, usable or not


def unpack(rules: Rules, didl: Element, remarks: list[Remark]) -> Container:
    reader = Reader(rules, didl, remarks)
    top = reader.read("top", didl)
    container = Container(top, [], [], [], set())
    for number, part in enumerate(top.all("parts"), 1):
        kind = reader.read("part", part).first("kind")
        if kind is None:
            remarks.append(Remark(f"DIDL part {number} has no known type; it is left out"))
            continue
        container.kinds.add(kind.key)
        if kind.key == "descriptiveMetadata":
            container.metadata.extend(reader.read("metadata", part).all("content"))
        elif kind.key == "humanStartPage":
            container.pages.extend(reader.read("page", part).all("address"))
        elif kind.key == "objectFile":
            container.files.extend(_files(reader, part))
    if not container.pages:
        container.pages.extend(top.all("page"))
    return container


def _files(reader: Reader, part: Element) -> list[ObjectFile]:
    """One file for each Resource; they share the part's descriptors."""
    about = reader.read("file", part)
    resources = (reader.read("resource", resource) for resource in about.all("resources"))
    return [
        ObjectFile(
            resource.first("address"),
            about.first("access"),
            about.first("version"),
            about.statements + resource.statements,
        )
        for resource in resources
        if resource.first("address")
    ]
