"""Parses one OAI-PMH response."""

from typing import NamedTuple

from lxml import etree

from graphsvc.fetch.client import Response
from graphsvc.fetch.failures import FetchError
from graphsvc.fetch.visit import refusal
from graphsvc.read import oai
from graphsvc.read.documents import Document, Fault
from graphsvc.read.parsing import Element, local_name, text_of
from graphsvc.read.recognition import read, without_records
from graphsvc.system.errors import Unusable

_NOTHING = {"ListSets": "noSetHierarchy", "ListMetadataFormats": "noMetadataFormats"}
_FINAL = ("badArgument", "badVerb", "cannotDisseminateFormat", "idDoesNotExist", "noSetHierarchy")


class Page(NamedTuple):
    root: Element  # without its records
    content: Element | None  # the verb's element; None if there is nothing to list
    documents: list[Document]

    def texts(self, path: str) -> list[str]:
        found = () if self.content is None else self.content.iterfind(path)
        return list(filter(None, map(text_of, found)))

    @property
    def token(self) -> str:
        """The resumption token, unchanged except that surrounding white space is stripped."""
        found = self.root.find(".//{*}resumptionToken")
        return "" if found is None else "".join(found.itertext()).strip()

    @property
    def announced(self) -> int | None:
        found = self.root.find(".//{*}resumptionToken")
        size = "" if found is None else found.get("completeListSize", "").strip()
        return int(size) if size.isascii() and size.isdigit() and len(size) < 12 else None


def interpret(verb: str, response: Response) -> Page:
    """Parse a response, or raise FetchError. OAI-PMH errors are read whatever the HTTP status.

    A truncated page is never accepted.
    """
    try:
        root = without_records(response.body)
    except Unusable as error:
        if response.status != 200 or b"OAI-PMH" not in response.body[:4096]:
            raise refusal(response, "OAI-PMH") from None
        raise FetchError(f"the response is cut off or damaged: {error}", transient=True) from None
    if local_name(root) != "OAI-PMH":
        raise refusal(response, "OAI-PMH")
    if etree.QName(root).namespace not in (oai.NAMESPACE, oai.HTTPS_NAMESPACE):
        raise FetchError(f"the response is not in the namespace {oai.NAMESPACE}")
    for complaint in root.iterfind("{*}error"):
        code = complaint.get("code", "")
        if code not in ("noRecordsMatch", _NOTHING.get(verb)):
            words = response.credentials.mask(text_of(complaint))
            message = f"the repository answered {code[:40]}: {words[:200]!r}"
            raise FetchError(message, transient=code not in _FINAL, code=code)
        return Page(root, None, [])
    content = root.find(f"{{*}}{verb}")
    if response.status != 200 or content is None:
        raise refusal(response, f"a {verb} response")
    body = response.credentials.removed_from(response.body)
    documents = list(read(response.url, [body])) if verb.endswith(("Records", "Record")) else []
    for found in documents:
        if isinstance(found, Fault):
            raise FetchError(f"the response is cut off or damaged: {found.reason}", transient=True)
    return Page(root, content, documents)
