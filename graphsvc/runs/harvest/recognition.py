"""Finds out what is at an address: an Admin file, a list, a repository, or records."""

import re
import shlex
from typing import NamedTuple
from urllib.parse import urlsplit

from graphsvc.archive.sources import ADMIN_FILE, PUBLICATION_LIST, STAFF_LIST
from graphsvc.fetch.client import Response
from graphsvc.fetch.failures import FetchError
from graphsvc.fetch.sources.kinds import locate
from graphsvc.fetch.visit import Visit, refusal
from graphsvc.read.documents import (
    AdminDocument,
    BrokenRecord,
    Document,
    Fault,
    Notice,
    PublicationList,
    Record,
    StaffDocument,
)
from graphsvc.read.recognition import read
from graphsvc.read.staff_lists import Headings
from graphsvc.system.errors import Unusable

RECORDS = "records"
PartnerDocument = AdminDocument | StaffDocument | PublicationList
KINDS_OF_FILES = {
    AdminDocument: ADMIN_FILE,
    StaffDocument: STAFF_LIST,
    PublicationList: PUBLICATION_LIST,
}


class WebPage(FetchError):
    """The address has an ordinary web page, or is the root of a site that answers."""


class Recognised(NamedTuple):
    kind: str
    address: str  # for a repository, its base URL
    response: Response
    prefix: str = ""  # set if the source itself determines the prefix


def is_web(address: str) -> bool:
    return address.lower().startswith(("http://", "https://"))


def has_moved(old: str, new: str) -> str:
    """The end of a message about a permanent redirect."""
    return f"has moved to {new} (the operator can run graphsvc move {shlex.join([old, new])})"


def recognise(address: str, visit: Visit, headings: Headings) -> Recognised:
    response = visit.ask(address, lambda response: response)
    first = _first_document(response, headings)
    if isinstance(first, PartnerDocument):
        return Recognised(KINDS_OF_FILES[type(first)], address, response)
    try:
        kind, (base_url, prefix) = locate(address, response, visit)
        return Recognised(kind.name, base_url, response, prefix)
    except FetchError as error:
        if error.wants_password:
            raise
        if isinstance(first, Record | BrokenRecord):
            return Recognised(RECORDS, address, response)
        if isinstance(first, Fault) and b":RDF" in first.received:  # a malformed Admin file
            return Recognised(ADMIN_FILE, address, response)
        is_page = response.status == 200 and re.search(
            rb"(?i)<(!doctype )?html", response.body[:2000]
        )
        failure = WebPage if is_page or urlsplit(address).path in ("", "/") else FetchError
        raise failure(f"neither an Admin file nor a repository is there: {error}") from None


def _first_document(response: Response, headings: Headings) -> Document | None:
    try:
        found = (
            read(response.url, [response.body], headings=headings) if response.status == 200 else ()
        )
        return next((document for document in found if not isinstance(document, Notice)), None)
    except Unusable:
        return None


def partner_document(
    source: str, content: Response | bytes, headings: Headings, repository: str = ""
) -> PartnerDocument:
    if isinstance(content, Response):
        if content.status != 200 or b"<html" in content.body[:1000].lower():
            raise refusal(content, "an Admin file or a staff list")
        content = content.body
    for found in read(source, [content], repository, headings):
        if isinstance(found, PartnerDocument):
            return found
        if isinstance(found, Fault):
            raise Unusable(found.reason)
    raise Unusable("not an Admin file: its root must be rdf:RDF")
