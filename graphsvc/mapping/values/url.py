"""Web and mail addresses, as valid IRIs."""

import re
from urllib.parse import quote, urlsplit

from pyoxigraph import NamedNode

from graphsvc.mapping.values.base import BadValue, Link, Node, quoted
from graphsvc.namespaces import xml_name
from graphsvc.sources.parsing import text_of

_WEB = re.compile(r"(https?)://([^/?#]++)([^#]*)(?:#(.*))?", re.I)
_ILLEGAL = re.compile(r"""%(?![0-9A-Fa-f]{2})|[\x00-\x20"<>\\^`{|}\[\]#\x7f]""")
_MAILBOX = re.compile(r"(?:mailto:)?([\w.+'-]+@[\w-]+(?:\.[\w-]+)*)", re.I | re.A)
_RESOURCE = xml_name("rdf:resource")
_PLACEHOLDER = re.compile(r"\$\{[^}]*\}")


def url(node: Node) -> Link | None:
    """An absolute http(s) address, percent-encoded where it has to be. Its fragment is kept."""
    value = _address(node)
    if not value:
        return None
    found = _WEB.fullmatch(value)
    if found and not _PLACEHOLDER.search(value):
        scheme, host, rest, fragment = found.groups()
        tail = _escape(rest) + ("" if fragment is None else "#" + _escape(fragment))
        for candidate in (tail, quote(tail, safe="%/?#:@!$&'()*+,;=~")):
            if _is_valid(address := f"{scheme.lower()}://{host}{candidate}"):
                return Link(address)
    raise BadValue(f"{quoted(value)} is not an absolute http(s) address")


def mailbox(node: Node) -> Link | None:
    value = _address(node)
    found = _MAILBOX.fullmatch(value)
    if value and not found:
        raise BadValue(f"{quoted(value)} is not an e-mail address")
    return Link(f"mailto:{found[1]}") if found else None


def _address(node: Node) -> str:
    """An element may hold its address as text or in `rdf:resource`."""
    return text_of(node if isinstance(node, str) else node.get(_RESOURCE) or node)


def _escape(part: str) -> str:
    return _ILLEGAL.sub(lambda found: f"%{ord(found[0]):02X}", part)


def _is_valid(address: str) -> bool:
    try:
        NamedNode(address)
        return bool(urlsplit(address).hostname)
    except ValueError:
        return False
