"""Web and mail addresses, as valid IRIs."""

import re
from urllib.parse import quote, urlsplit

from pyoxigraph import NamedNode

from graphsvc.derive.mapping.values.base import BadValue, Node, quoted
from graphsvc.model.values import Link
from graphsvc.read.namespaces import xml_name
from graphsvc.read.parsing import text_of

_WEB = re.compile(r"(https?)://([^/?#]++)([^#]*)(?:#(.*))?", re.I)
_ILLEGAL = re.compile(r"""%(?![0-9A-Fa-f]{2})|[\x00-\x20"<>\\^`{|}\[\]#\x7f]""")
_MAILBOX = re.compile(r"(?:mailto:)?([\w.+'-]+@[\w-]+(?:\.[\w-]+)*)", re.I | re.A)
_RESOURCE = xml_name("rdf:resource")
_DOCUMENTS = {
    "pdf": "application/pdf",
    "ps": "application/postscript",
    "tex": "application/x-latex",
    "odt": "application/vnd.oasis.opendocument.text",
    "doc": "application/msword",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "ppt": "application/vnd.ms-powerpoint",
    "pptx": "application/vnd.openxmlformats-officedocument.presentationml.presentation",
    "xls": "application/vnd.ms-excel",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "rtf": "application/rtf",
    "epub": "application/epub+zip",
    "zip": "application/zip",
    "txt": "text/plain",
    "csv": "text/csv",
    "mp3": "audio/mpeg",
    "mp4": "video/mp4",
    "mov": "video/quicktime",
    "gif": "image/gif",
    "png": "image/png",
    **dict.fromkeys(("jpg", "jpeg"), "image/jpeg"),
    **dict.fromkeys(("tif", "tiff"), "image/tiff"),
}
_LONGEST = 100_000
_PLACEHOLDER = re.compile(r"\$\{[^}]*\}")


def url(node: Node) -> Link | None:
    """An absolute http(s) address, percent-encoded where it has to be. Its fragment is kept."""
    value = _address(node).replace("&amp;", "&")  # Digital Commons escapes it once too often
    if not value:
        return None
    if len(value) > _LONGEST:
        raise BadValue(f"{quoted(value)} is longer than {_LONGEST:,} characters")
    found = _WEB.fullmatch(value)
    if found and not _PLACEHOLDER.search(value):
        scheme, host, rest, fragment = found.groups()
        tail = _escape(rest) + ("" if fragment is None else "#" + _escape(fragment))
        for candidate in (tail, quote(tail, safe="%/?#:@!$&'()*+,;=~")):
            if _is_valid(address := f"{scheme.lower()}://{host}{candidate}"):
                return Link(address)
    raise BadValue(f"{quoted(value)} is not an absolute http(s) address")


def link(node: Node) -> Link | None:
    """Like `url`, but returns None for other text. For fields with mixed content."""
    value = _address(node)
    try:
        return url(value) if value.count(" ") < 4 and "<" not in value else None
    except BadValue:
        return None


def media_type_of(address: str) -> str:
    """The media type that a URL's file extension implies; empty if there is none."""
    path = address.partition("#")[0].partition("?")[0].partition("//")[2].partition("/")[2]
    return _DOCUMENTS.get(path.rpartition(".")[2].lower(), "") if "." in path else ""


def mailbox(node: Node) -> Link | None:
    value = _address(node)
    found = _MAILBOX.fullmatch(value)
    if value and not found:
        raise BadValue("not an e-mail address")  # not quoted: it may reach a public page
    return Link(f"mailto:{found[1]}") if found else None


def _address(node: Node) -> str:
    """The address in a node's `rdf:resource`, or else in its text."""
    return text_of(node if isinstance(node, str) else node.get(_RESOURCE) or node)


def _escape(part: str) -> str:
    return _ILLEGAL.sub(lambda found: f"%{ord(found[0]):02X}", part)


def _is_valid(address: str) -> bool:
    try:
        NamedNode(address)
        return bool(urlsplit(address).hostname)
    except ValueError:
        return False
