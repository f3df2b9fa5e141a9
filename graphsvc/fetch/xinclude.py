"""XInclude for Admin files. libxml2's own would bypass the address guard and read local files."""

import re
from copy import deepcopy
from functools import reduce
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urljoin, urlsplit
from urllib.request import url2pathname

from lxml import etree

from graphsvc.fetch.client import Client
from graphsvc.fetch.failures import FetchError
from graphsvc.fetch.visit import refusal
from graphsvc.read.encoding import decode, to_ascii_compatible
from graphsvc.read.namespaces import XML_PREFIXES, xml_name
from graphsvc.read.parsing import MAX_BYTES, NOT_IN_XML, XML_BASE, Element, parse_bytes
from graphsvc.system.errors import Unusable

MOST_INCLUDES, MOST_LEVELS = 1000, 5
_INCLUDE, _FALLBACK = xml_name("xinclude:include"), xml_name("xinclude:fallback")
_PLAIN_PATH = re.compile(r"(?:/(?:\*|(?:[\w-]+:)?[\w.-]+)(?:\[\d+\])?)+")


class Expansion(NamedTuple):
    included: list[str]  # the address of everything that was read
    repairs: list[str]


def expand(root: Element, location: str, client: Client) -> Expansion:
    """Replace every include in place. `location` is a URL or a path, or empty for an upload.

    Only a local file may include local files, and only from its own folder or below.
    """
    is_local = bool(location) and not location.startswith(("http://", "https://"))
    expander = _Expander(client, Path(location).resolve().parent if is_local else None)
    expander.expand(root, [Path(location).resolve().as_uri() if is_local else location])
    return expander.result


class _Expander:
    def __init__(self, client: Client, folder: Path | None) -> None:
        self._client, self._folder = client, folder
        self._bytes = self._count = 0
        self.result = Expansion([], [])

    def expand(self, holder: Element, chain: list[str]) -> None:
        outermost = [i for i in holder.iterdescendants(_INCLUDE) if not _is_nested(i, holder)]
        for include in outermost:
            self._count += 1
            if self._count > MOST_INCLUDES or len(chain) > MOST_LEVELS:
                raise Unusable(
                    f"more than {MOST_INCLUDES} includes, or {MOST_LEVELS} levels of them"
                )
            try:
                text, elements = self._resolve(include, chain)
            except (FetchError, OSError, ValueError) as error:
                fallback = include.find(_FALLBACK)
                if fallback is None:
                    reason = getattr(error, "strerror", None) or error
                    place = f"line {include.sourceline}: cannot include {include.get('href', '')!r}"
                    raise Unusable(f"{place}: {reason}") from None
                self.expand(fallback, chain)
                text, elements = fallback.text or "", list(fallback)
            _replace(include, text, elements)

    def _resolve(self, include: Element, chain: list[str]) -> tuple[str, list[Element]]:
        bases = [holder.get(XML_BASE, "") for holder in (include, *include.iterancestors())]
        address = reduce(urljoin, [*reversed(bases), include.get("href", "").strip()], chain[-1])
        if address in chain:
            raise ValueError("it includes itself")
        name, content, address = self._load(address, chain[-1])
        self._bytes += len(content)
        if self._bytes > MAX_BYTES:
            raise Unusable(f"the included files are larger than {MAX_BYTES:,} bytes together")
        self.result.included.append(name)
        if include.get("parse") == "text":
            blocks, encoding = to_ascii_compatible([content])
            return decode(b"".join(blocks), encoding)[0], []
        try:
            root, repairs = parse_bytes(content)
        except Unusable as error:
            raise Unusable(
                f"line {include.sourceline}: in {include.get('href')!r}: {error}"
            ) from None
        self.result.repairs.extend(repairs)
        holder = root.makeelement("holder")
        holder.extend(_select(root, include.get("xpointer")))
        self.expand(holder, [*chain, address])
        for element in holder.iterchildren("{*}*"):
            # So that a problem can name the file that it is in.
            element.set(XML_BASE, element.get(XML_BASE) or name)
        return holder.text or "", list(holder)

    def _load(self, address: str, includer: str) -> tuple[str, bytes, str]:
        """A name for messages, the content, and the address that relative ones start from."""
        if address.startswith(("http://", "https://")):
            response = self._client.get(address)
            if response.status != 200:
                raise refusal(response, "XML")
            return address, response.body, response.url
        if not (self._folder and includer.startswith("file:") and address.startswith("file:")):
            raise ValueError("only an absolute http(s) address can be included from here")
        path = Path(url2pathname(urlsplit(address).path)).resolve()
        inside = path.is_relative_to(self._folder) and path.relative_to(self._folder).parts
        if not inside or any(part.startswith(".") for part in inside) or not path.is_file():
            raise ValueError("there is no such file in the Admin file's own folder")
        with path.open("rb") as file:
            return str(path), file.read(MAX_BYTES + 1), address


def _is_nested(include: Element, holder: Element) -> bool:
    """Whether the include is inside the fallback of another include under `holder`."""
    for ancestor in include.iterancestors():
        if ancestor is holder or ancestor.tag == _INCLUDE:
            return ancestor is not holder
    return False


def _select(root: Element, pointer: str | None) -> list[Element]:
    """The elements that an xpointer selects. Only plain paths are allowed, to keep time linear."""
    if not pointer:
        return [root]
    prefixes = XML_PREFIXES | dict(re.findall(r"xmlns\(([\w-]+)=([^()]+)\)", pointer))
    pointer = re.sub(r"xmlns\([^()]*\)", "", pointer).strip()
    if steps := re.fullmatch(r"element\(((?:/\d+)+)\)", pointer):
        path = re.sub(r"\d+", r"*[\g<0>]", steps[1])
    elif re.fullmatch(r"[\w.-]+", pointer):
        # A member of a list has the same rdf:nodeID, and no children.
        path = f"//*[@xml:id='{pointer}' or @rdf:nodeID='{pointer}' or @rdf:ID='{pointer}'][*]"
    elif not _PLAIN_PATH.fullmatch(path := pointer.removeprefix("xpointer(").removesuffix(")")):
        raise ValueError("the xpointer must be an ID, element(/1/2) or xpointer(/a/b)")
    if not set(re.findall(r"/([\w-]+):", path)) <= prefixes.keys():
        raise ValueError("the xpointer has an undeclared prefix")
    try:
        found = root.xpath(path, namespaces=prefixes)[: 1 if path.startswith("//") else None]
    except etree.XPathError:
        raise ValueError("the xpointer is not valid") from None
    if not found:
        raise ValueError("the xpointer selects nothing")
    return [deepcopy(element) for element in found]


def _replace(include: Element, text: str, elements: list[Element]) -> None:
    parent, previous, tail = include.getparent(), include.getprevious(), include.tail or ""
    assert parent is not None
    if elements:
        elements[-1].tail, tail = (elements[-1].tail or "") + tail, ""
    text = NOT_IN_XML.sub("", text) + tail
    if previous is None:
        parent.text = (parent.text or "") + text
    else:
        previous.tail = (previous.tail or "") + text
    for element in elements:
        include.addprevious(element)
    parent.remove(include)
