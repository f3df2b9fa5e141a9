"""What a record is known by when it comes again from another address."""

import html
import re
from urllib.parse import unquote

from graphsvc.archive.versions import Verdict
from graphsvc.derive.mapping.values.text import folded, text
from graphsvc.derive.mapping.values.titles import join
from graphsvc.model.iris import short_id
from graphsvc.model.item import Item
from graphsvc.model.values import Title

_HANDLE = re.compile(
    r"(?:hdl:|info:hdl/|oai:[^:]+:|https?://hdl\.handle\.net/|https?://[^?#]*(?<!bitstream)/handle/)?"
    r"(\d[\w.]*/[^\s?#]+?)/?(?:[?#].*)?",
    re.I,
)
_TITLE = re.compile(rb"<(?:\w+:)?title(?: [^<>]*)?>([^<]{1,2000})<")


def handle_in(name: str) -> str:
    """The handle that a name is, or is the page or the OAI identifier of. Empty if none."""
    found = _HANDLE.fullmatch(name[:2000])
    return unquote(found[1]).lower() if found else ""


def titles_in(received: bytes) -> set[str]:
    """The digests of what look like titles in input that cannot be parsed."""
    found = (html.unescape(title.decode(errors="replace")) for title in _TITLE.findall(received))
    return {_digest_of(join(title, "", [], [])) for title in map(text, found) if title}


def _digest_of(title: Title) -> str:
    return short_id(title.sort_key)


def with_names(verdict: Verdict, item: Item) -> Verdict:
    """Add to a verdict the item's handles, and digests of its title and of its year and authors."""
    stated = (id.value.lower() for id in item.identifiers if id.scheme == "handle")
    given = [id.given for id in item.identifiers]
    given += (str(value) for name, value in item.statements if name == "dcterms:identifier")
    addresses = (name for name in given if not name[:1].isdigit())  # "2019/12" may be any number
    handles = {*stated, *map(handle_in, (*addresses, *item.pages, item.oai_identifier))}
    families = sorted(folded(signature.name.family) for signature in item.signatures)
    return verdict._replace(
        handles=sorted(filter(None, handles)),
        title=_digest_of(item.title),
        byline=short_id(f"{item.year} {families}")[:8],
    )
