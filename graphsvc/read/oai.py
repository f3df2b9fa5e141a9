"""The OAI-PMH parts of a response: the envelope, and each record's header."""

import html
import re
from functools import lru_cache
from typing import NamedTuple, Self
from urllib.parse import urlsplit

from graphsvc.read.credentials import public
from graphsvc.read.namespaces import XML_PREFIXES, xml_name
from graphsvc.read.parsing import Element, local_name, text_of

NAMESPACE = XML_PREFIXES["oai"]
HTTPS_NAMESPACE = NAMESPACE.replace("http:", "https:")
# A record that was cut out of a response by hand has no namespace.
RECORD_TAGS = (f"{{{NAMESPACE}}}record", f"{{{HTTPS_NAMESPACE}}}record", "record")
UNSTATED_REPOSITORY = "unstated"
# A query argument that tells apart base URLs that differ only in their secrets. It is never sent.
ACCOUNT_ARGUMENT = "graphsvc-account"

_COLLECTIONS = xml_name("mods:modsCollection"), xml_name("marc:collection")
_OAI_IDENTIFIER = re.compile(r"oai:([\w.-]+):", re.I)


class Header(NamedTuple):
    identifier: str = ""
    datestamp: str = ""
    sets: tuple[str, ...] = ()
    deleted: bool = False

    @classmethod
    def from_xml(cls, record: Element) -> Self:
        header = next(record.iterchildren("{*}header"), None) if record.tag in RECORD_TAGS else None
        if header is None:
            return cls()
        found: dict[str, list[str]] = {}
        for child in header.iterchildren("*"):
            if text := text_of(child):
                found.setdefault(local_name(child), []).append(text)
        # The NEEO guidelines' examples say "timestamp".
        datestamps = found.get("datestamp") or found.get("timestamp", [""])
        deleted = header.get("status", "").strip().lower() == "deleted"
        sets = tuple(found.get("setSpec", ()))
        return cls(found.get("identifier", [""])[0], datestamps[0], sets, deleted)

    @classmethod
    def salvage(cls, text: str) -> Self:
        """Extract the identifier and datestamp from the text of a record that does not parse."""
        header = re.split(r"</(?:\w+:)?header>|<(?:\w+:)?metadata", text[:4096])[0]
        values = (re.search(rf"{name}>([^<]*)</", header) for name in ("identifier", "datestamp"))
        identifier, datestamp = (text_of(html.unescape(v[1])) if v else "" for v in values)
        return cls(identifier, datestamp)


class Envelope(NamedTuple):
    base_url: str = ""
    response_date: str = ""
    prefix: str = ""
    key: str = ""  # the repository's key, if it is not derived from the base URL

    @classmethod
    def from_xml(cls, response: Element) -> Self:
        request, date = response.find("{*}request"), response.find("{*}responseDate")
        return cls(
            base_url(text_of(request)) if request is not None else "",
            text_of(date) if date is not None else "",
            request.get("metadataPrefix", "") if request is not None else "",
        )

    def repository(self, identifier: str) -> str:
        """The key of a record's repository: its base URL, else the name in its identifier."""
        if self.key or self.base_url:
            return self.key or repository_key(self.base_url)
        named = _OAI_IDENTIFIER.match(identifier)
        return named[1].lower() if named else UNSTATED_REPOSITORY


def base_url(address: str) -> str:
    """An http(s) address without secrets or OAI-PMH arguments; empty if it is not valid."""
    try:
        parts = urlsplit(public(address.strip()))
        if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
            return ""
    except ValueError:
        return ""
    own_arguments = "&".join(
        argument
        for argument in parts.query.split("&")
        if argument.partition("=")[0]
        not in ("verb", "metadataPrefix", "set", "from", "until", "identifier", "resumptionToken")
    )
    return f"{parts.scheme}://{parts.netloc.lower()}{parts.path}?{own_arguments}".rstrip("?")


@lru_cache(maxsize=256)
def repository_key(url: str) -> str:
    """A base URL without scheme, default port or final slash, so that its variants are equal."""
    host, slash, path = base_url(url).partition("://")[2].partition("/")
    return (re.sub(r":(80|443)$", "", host) + slash + path).rstrip("/")


def metadata_of(record: Element) -> Element | None:
    """The metadata document in a record, or the element itself if it is not a record."""
    inner = (e for holder in record.iterchildren("{*}metadata") for e in holder.iterchildren("*"))
    metadata = next(inner, None) if record.tag in RECORD_TAGS else record
    if metadata is not None and metadata.tag in _COLLECTIONS:
        return metadata.find("*")
    return metadata


def rights_of(holder: Element) -> list[str]:
    """The terms of use in a record's `about`, or in an Identify response's `description`."""
    terms = []
    for container in holder.iterchildren("{*}about", "{*}description"):
        for element in container.iter("{*}rights", "{*}metadataPolicy", "{*}dataPolicy"):
            references = [e.get("ref", "") for e in element.iter("{*}rightsReference")]
            terms.append(text_of(" ".join([*map(str, element.itertext()), *references])))
    return list(dict.fromkeys(filter(None, terms)))
