"""The service's own IRIs. In Turtle they are relative to the base URL, as in `<author/abc>`."""

import base64
import hashlib
import re
from functools import lru_cache
from urllib.parse import quote

from graphsvc.rdf.kinds import KINDS
from graphsvc.rdf.prefixes import RDF_PREFIXES

_PATH = re.compile(r"<(\w+/[\w-]+)>")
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
    """The IRI, as Turtle, of the node of this kind that has this key."""
    return f"<{kind}/{short_id(key)}>"


def path_of(subject: str) -> str | None:
    """`author/abc` for `<author/abc>`. None for a hash IRI, a document or a foreign IRI."""
    found = _PATH.fullmatch(subject)
    return found[1] if found else None


def id_of(iri: str) -> str:
    """`abc` for an IRI, a path or Turtle that ends in `author/abc`."""
    return iri.rpartition("/")[2].removesuffix(">")


def is_reserved(url: str, base_url: str) -> bool:
    """Whether an address is among our own IRIs, which no record may describe as its file."""
    return url.startswith(base_url) and bool(_RESERVED.match(url, len(base_url)))


def doi_link(doi: str) -> str:
    return "https://doi.org/" + quote(doi, "/:;()")
