"""An entry of a publication list, and the XML that `mappings/publication-list.toml` reads."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from lxml import etree

from graphsvc.read.namespaces import XML_PREFIXES, xml_name
from graphsvc.read.parsing import NOT_IN_XML, Element

Value = str | dict[str, str]  # a name has parts

# The record is published, and these are private, or differ from one export to the next.
_NOT_KEPT = frozenset(
    """
    AD C1 C4 C5 C6 C8 ID L1 L2 L3 L4 RN Y2 CR TC Z9 U1 U2 LB
    id citation-key accessed file urldate annote
    annotation owner timestamp date-added date-modified groups mendeley-groups mendeley-tags
    comment correspondence_address correspondence_address1 author-email times-cited cited-references
    da usage-count-last-180-days usage-count-since-2013 references
    """.split()  # noqa: SIM905
)
_NOTES = ("N1", "note", "extra")
# Only these lines of a note are kept, as Zotero and Scopus write them.
_IN_A_NOTE = re.compile(
    r"(?:^|; )(?:((?:PMID|PMCID|arXiv|DOI) ?: ?[^\s;]+)"
    r"|Funding details: (.+)|Conference name: ([^;]+))",
    re.M | re.I,
)
_SERIAL_NUMBERS = ("SN", "ISSN", "ISBN", "issn", "isbn", "eissn")
_ISBN_OR_ISSN = re.compile(
    r"(?<![\w-])(?:((?:97[89]-?)?(?:\d-?){9}[\dX])|(\d{4}-?\d{3}[\dX]))(?![\w-])", re.I
)
_FUNDERS = ("FU", "funding-acknowledgement", "funding_details")


class Entry(NamedTuple):
    line: int
    format: str
    type: str
    key: str  # what the list itself calls it, if anything
    fields: list[tuple[str, Value]]


class BadEntry(NamedTuple):
    line: int
    reason: str
    text: str


def as_xml(entry: Entry) -> Element:
    about = {"format": entry.format, "type": _clean(entry.type)}
    root = etree.Element(xml_name("list:entry"), about, {None: XML_PREFIXES["list"]})
    for name, value in (found for field in entry.fields for found in _kept(*field)):
        if (
            parts := {k: _clean(v) for k, v in value.items()}
            if isinstance(value, dict)
            else _clean(value)
        ):
            tag = re.sub(r"[^A-Za-z0-9_-]|^(?=[\d-]|$)", "_", name)
            element = etree.SubElement(root, xml_name(f"list:{tag}"))
            if isinstance(parts, dict):
                element.attrib.update({part: text for part, text in parts.items() if text})
            else:
                element.text = parts
    return root


def _kept(name: str, value: Value) -> Iterator[tuple[str, Value]]:
    """A field as it is kept. One that holds several values is taken apart."""
    if name in _NOT_KEPT or not isinstance(value, str):
        yield from [] if name in _NOT_KEPT else [(name, value)]
    elif name in _NOTES:
        for identifier, funders, conference in _IN_A_NOTE.findall(value):
            yield from (
                ("identifier", identifier),
                ("conference", conference),
                *_kept("FU", funders),
            )
    elif name in _SERIAL_NUMBERS and (numbers := _ISBN_OR_ISSN.findall(value)):
        yield from (("isbn", isbn) if isbn else ("issn", issn) for isbn, issn in numbers)
    elif name in _FUNDERS:
        yield from (("funder", funder) for funder in re.findall(r"(?:[^;\[]|\[[^\[\]]*\])+", value))
    else:
        yield name, value


def _clean(text: str) -> str:
    return " ".join(NOT_IN_XML.sub(" ", text).split())
