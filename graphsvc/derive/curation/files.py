"""Takes withdrawn files out of an item, and out of the copy of its record that is published."""

import re
from collections.abc import Callable, Collection, Iterable

from lxml import etree

from graphsvc.derive.curation import fingerprints
from graphsvc.derive.mapping.access import CLOSED, most_open, own_files
from graphsvc.derive.mapping.addresses import Addresses
from graphsvc.derive.mapping.values.url import link
from graphsvc.model.item import Item
from graphsvc.model.values import Link, PropertyValue, Text
from graphsvc.read.namespaces import xml_name
from graphsvc.read.parsing import Element, parse_clean, serialise

_IN_A_TEXT = re.compile(r"""https?://[^\s<>"]*[^\s<>".,;:)\]']""", re.I)
_PART, _RESOURCE = xml_name("didl:Item"), xml_name("didl:Resource")


class WithdrawnFiles:
    """Files, given by their marks. An item that is left with none is "metadata only"."""

    def __init__(self, withdrawn: Collection[str], addresses: Addresses) -> None:
        self._withdrawn, self._addresses = withdrawn, addresses

    def without(self, item: Item) -> Item:
        """The item without these files, and without their addresses in any other field."""
        files = [file for file in item.files if not self._mark(file.url)]
        is_left = any(not file.is_supplement for file in files) or not own_files(item)
        access = most_open(files) or item.access if is_left else CLOSED
        return item._replace(
            files=[file._replace(statements=self._redacted(file.statements)) for file in files],
            access=item.access if files == item.files else access,
            pages=[page for page in item.pages if not self._mark(page)],
            links=[other for other in item.links if not self._mark(other)],
            identifiers=[id for id in item.identifiers if self._cut(id.given) == id.given],
            supplements=tuple(other for other in item.supplements if not self._mark(other)),
            statements=self._redacted(item.statements),
        )

    def marks_in(self, item: Item) -> set[str]:
        """The marks of those of the files that an item lists or links to."""
        addresses = (*(f.url for f in item.files), *item.pages, *item.links, *item.supplements)
        return set(filter(None, map(self._mark, addresses))) if self._withdrawn else set()

    def redact(self, xml: bytes) -> bytes:
        """A record without the elements that stand for these files, and without their addresses."""
        record = parse_clean(xml)
        etree.strip_tags(record, etree.Comment, etree.ProcessingInstruction)
        for element in list(record.iter("*")):
            values = [element.text or "", *element.values()]
            if element is not record and not len(element) and any(map(self._mark, values)):
                _remove(element)
            else:
                _change_texts(element, self._cut)
        return serialise(record)

    def _mark(self, value: str) -> str:
        """The mark of the withdrawn file that a value is the address of; empty if there is none."""
        address = link(value)
        spellings = (address, self._addresses.judge(address).url) if address else ()
        return next((m for m in map(fingerprints.of_file, spellings) if m in self._withdrawn), "")

    def _cut(self, text: str) -> str:
        if self._mark(text):
            return ""
        return _IN_A_TEXT.sub(lambda found: "" if self._mark(found[0]) else found[0], text)

    def _redacted(self, statements: Iterable[PropertyValue]) -> list[PropertyValue]:
        kept: list[PropertyValue] = []
        for name, value in statements:
            if isinstance(value, Text):
                value = value._replace(value=text) if (text := self._cut(value.value)) else None
            elif isinstance(value, str) and (text := self._cut(value)) != value:
                value = None if isinstance(value, Link) else text or None
            kept.append((name, value))
        return kept


def _remove(element: Element) -> None:
    """Remove an element. A DIDL part that has no other resource goes with it."""
    part = next(element.iterancestors(_PART), None) if element.tag == _RESOURCE else None
    if part is not None and sum(1 for _ in part.iter(_RESOURCE)) == 1:
        element = part
    if (parent := element.getparent()) is not None:
        parent.remove(element)


def _change_texts(element: Element, change: Callable[[str], str]) -> None:
    element.text = element.text and change(element.text)
    element.tail = element.tail and change(element.tail)
    for name, value in element.items():
        element.set(name, change(value))
