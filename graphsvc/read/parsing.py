"""The one place where XML is parsed: strictly, offline, and within limits."""

import re
import threading
from typing import TypeAlias

from lxml import etree

from graphsvc.read.encoding import decode, to_ascii_compatible
from graphsvc.read.repair import repair
from graphsvc.system.errors import Unusable

Element: TypeAlias = etree._Element

XML_BASE = "{http://www.w3.org/XML/1998/namespace}base"
XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
MAX_BYTES = 10_000_000  # of a record or an Admin file; libxml2's own limit on a text node
MAX_DEPTH = 256  # libxml2 enforces this

_DECLARATION = re.compile(r"\A(\s*)<\?xml\s[^<>]*\?>")
_DOCTYPE = re.compile(
    r"(?:\s|<\?.*?\?>|<!--.*?-->)*+(<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>)", re.S | re.I
)
_INTERNAL_ENTITY = re.compile(r"""<!ENTITY\s+([\w.-]+)\s+(?:"[^"]*"|'[^']*')\s*>""")
_BLOCKS = frozenset(["p", "br", "div", "li", "td", "h1", "h2", "h3", "h4", "blockquote"])
_POSITION = re.compile(r",? line \d+, column \d+$")
_LINE = re.compile(r"\bline (\d+)")


class _Parsers(threading.local):
    def __init__(self) -> None:
        self.own = etree.XMLParser(
            resolve_entities="internal", load_dtd=False, no_network=True, collect_ids=False
        )


_PARSERS = _Parsers()


def parse(text: str, first_line: int = 1) -> tuple[Element, list[str]]:
    """Parse XML, repairing it if needed. Returns the root element and the repairs made."""
    text = _DECLARATION.sub(r"\1", text)
    doctype, entities = "", frozenset[str]()
    if found := _DOCTYPE.match(text):
        doctype = internal_entities(text)
        entities = frozenset(_INTERNAL_ENTITY.findall(doctype))
        text = text[: found.start(1)] + "\n" * found[1].count("\n") + text[found.end() :]
    try:
        return parse_clean((doctype + text).encode()), []
    except etree.XMLSyntaxError:
        text, repairs = repair(text, entities)
    try:
        return parse_clean((doctype + text).encode()), repairs
    except etree.XMLSyntaxError as error:
        raise Unusable(_explain(error, first_line)) from None


def parse_bytes(data: bytes) -> tuple[Element, list[str]]:
    """Like `parse`, for a whole document in any encoding."""
    blocks, encoding = to_ascii_compatible([data])
    text, remarks = decode(b"".join(blocks), encoding)
    root, repairs = parse(text)
    return root, remarks + repairs


def internal_entities(prolog: str) -> str:
    """A one-line DOCTYPE with only the internal entities that `prolog` declares, or ""."""
    doctype = _DOCTYPE.match(prolog)
    spelled_out = [found[0] for found in _INTERNAL_ENTITY.finditer(doctype[1])] if doctype else []
    return f"<!DOCTYPE x [{''.join(spelled_out)}]>".replace("\n", " ") if spelled_out else ""


def parse_clean(xml: bytes) -> Element:
    """Parse XML that needs no repair, such as the archive's."""
    return etree.fromstring(xml, _PARSERS.own)


def serialise(element: Element) -> bytes:
    """An element as a document of its own, with the namespaces it inherited."""
    return etree.tostring(element, encoding="utf-8", with_tail=False)


def _explain(error: etree.XMLSyntaxError, first_line: int) -> str:
    cause = _POSITION.sub("", error.msg).strip()
    if "depth" in cause:
        return f"elements are nested more than {MAX_DEPTH} deep"
    if "amplification" in cause or "loop" in cause:
        return "entities expand to many times the size of the document"
    cause = _LINE.sub(lambda line: f"line {int(line[1]) + first_line - 1}", cause)
    return f"not well-formed XML at line {(error.lineno or 1) + first_line - 1}: {cause}"


def text_of(node: Element | str) -> str:
    """All the text in a node, without comments, its white space folded."""
    if not isinstance(node, str):
        node = _all_text(node) if len(node) else node.text or ""
    return " ".join(node.split())


def _all_text(element: Element) -> str:
    parts = [element.text or ""]
    for child in element:
        if isinstance(child.tag, str):
            gap = " " if local_name(child) in _BLOCKS else ""
            parts += gap, _all_text(child), gap
        parts.append(child.tail or "")
    return "".join(parts)


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]
