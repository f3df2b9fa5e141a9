"""What a record is known by when it comes again from another address."""

import re
from urllib.parse import unquote

from graphsvc.archive.versions import Verdict
from graphsvc.mapping.item import Item
from graphsvc.mapping.values.text import folded
from graphsvc.rdf.iris import short_id

_HANDLE = re.compile(
    r"(?:hdl:|info:hdl/|oai:[^:]+:|https?://hdl\.handle\.net/|https?://[^?#]*(?<!bitstream)/handle/)?"
    r"(\d[\w.]*/[^\s?#]+?)/?(?:[?#].*)?",
    re.I,
)


def handle_in(text: str) -> str:
    """The handle that a text is, or is the page or the OAI identifier of. Empty if none."""
    found = _HANDLE.fullmatch(text[:2000])
    return unquote(found[1]).lower() if found else ""


def with_names(verdict: Verdict, item: Item) -> Verdict:
    """Add to a verdict the item's handles, and digests of its title and of its year and authors."""
    stated = (id.value.lower() for id in item.identifiers if id.scheme == "handle")
    addresses = (id.given for id in item.identifiers if "/handle/" in id.given)
    handles = {*stated, *map(handle_in, (*addresses, *item.pages, item.oai_identifier))}
    families = sorted(folded(signature.name.family) for signature in item.signatures)
    return verdict._replace(
        handles=sorted(filter(None, handles)),
        title=short_id(item.title.sort_key),
        byline=short_id(f"{item.year} {families}")[:8],
    )
