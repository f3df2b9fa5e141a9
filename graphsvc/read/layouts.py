"""The XML list formats that hold records: how to find each record's start, end and header."""

import html
import re
from collections.abc import Callable
from typing import NamedTuple

from graphsvc.read import oai
from graphsvc.read.oai import Header
from graphsvc.read.parsing import Element, text_of

PREFIX = rb"(?:[\w.-]{1,40}+:)?"

Unwrapped = tuple[Header, Element, str]  # the element to keep, and the reason if it is unusable


class Layout(NamedTuple):
    mark: re.Pattern[bytes]  # the start of a comment, CDATA section, record or response
    start: re.Pattern[bytes]
    end: re.Pattern[bytes]
    up_to_end: re.Pattern[bytes]
    unwrap: Callable[[Element], Unwrapped]
    salvage: Callable[[str], Header]  # extracts the header of a record that does not parse


def _layout(
    name: bytes,
    unwrap: Callable[[Element], Unwrapped],
    salvage: Callable[[str], Header],
    followed_by: bytes = b"",
) -> Layout:
    return Layout(
        re.compile(rb"<(?:(!--)|(!\[CDATA\[)|%s(?:%s|(OAI-PMH))[\s>])" % (PREFIX, name)),
        re.compile(rb"<%s%s(?:\s[^<>]*+)?(?<!/)>%s" % (PREFIX, name, followed_by), re.S),
        re.compile(rb"</%s%s\s*>" % (PREFIX, name)),
        re.compile(rb".*</%s%s\s*>" % (PREFIX, name), re.S),
        unwrap,
        salvage,
    )


def _oai_record(element: Element) -> Unwrapped:
    if element.tag not in oai.RECORD_TAGS:
        return Header(), element, f"a record outside the OAI-PMH namespace: {element.tag!s}"
    return Header.from_xml(element), element, ""


def _dienst_record(element: Element) -> Unwrapped:
    header, metadata = Header(text_of(element.text or "")), element.find("*")
    if metadata is None:
        return header, element, "the record has no metadata; ask for it with meta-format"
    return header, metadata, ""


def _dienst_header(text: str) -> Header:
    return Header(text_of(html.unescape(text.partition(">")[2].partition("<")[0])))


# MARC has a <record> too, which may stand inside one of OAI-PMH.
OAI = _layout(
    b"record",
    _oai_record,
    Header.salvage,
    rb"(?:(?:(?!</?%srecord[\s>]).){0,4096}?<%sheader|\s*+<%smetadata)[\s>/]" % ((PREFIX,) * 3),
)
# The layouts other than OAI-PMH, by the name of their root element.
LAYOUTS = {
    "modsCollection": _layout(b"mods", lambda mods: (Header(), mods, ""), lambda _: Header()),
    "collection": _layout(b"record", lambda marc: (Header(), marc, ""), lambda _: Header()),
    "List-Contents": _layout(b"record", _dienst_record, _dienst_header),
}
