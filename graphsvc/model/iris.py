"""The service's own IRIs. A *path*, such as `author/abc`, is one without the base URL."""

import base64
import hashlib
import re
from functools import lru_cache
from urllib.parse import quote

from graphsvc.model.kinds import KINDS
from graphsvc.model.prefixes import RDF_PREFIXES

_PATH = re.compile(r"\w+/[\w-]+")
_RESERVED = re.compile(rf"(?:{'|'.join(KINDS)})/|ontology(?:$|[#.])")


def graph_prefixes(base_url: str) -> dict[str, str]:
    """The prefixes that queries may use without declaring them."""
    return {"gs": f"{base_url}ontology#", **RDF_PREFIXES}


@lru_cache(maxsize=65_536)
def short_id(key: str) -> str:
    """The id in an IRI: 80 bits of the key's hash. Published IRIs rest on it, so it never changes.

    Among a hundred million keys, a collision has odds of one in 200 million.
    """
    return base64.b32encode(hashlib.sha256(key.encode()).digest()[:10]).decode().lower()


def mint(kind: str, key: str) -> str:
    """The path of the node of this kind that has this key."""
    return f"{kind}/{short_id(key)}"


def has_a_page(node: str) -> bool:
    """Whether a node is ours, and neither a part of another node nor a document."""
    return bool(_PATH.fullmatch(node))


def id_of(iri: str) -> str:
    """`abc` for an IRI or a path that ends in `author/abc`."""
    return iri.rpartition("/")[2]


def is_reserved(url: str, base_url: str) -> bool:
    """Whether an address is among our own IRIs, which no record may describe as its file."""
    return url.startswith(base_url) and bool(_RESERVED.match(url, len(base_url)))


def doi_link(doi: str) -> str:
    return "https://doi.org/" + quote(doi, "/:;()")
