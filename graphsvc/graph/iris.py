"""Minted IRIs, written as Turtle relative to the base URL."""

import base64
import hashlib
import re
from functools import lru_cache

KINDS = (
    "item",
    "work",
    "author",
    "institution",
    "department",
    "repository",
    "series",
    "subject",
    "scheme",
)
_RESERVED = re.compile(rf"(?:{'|'.join(KINDS)})/|ontology(?:$|[#.])")


@lru_cache(maxsize=65_536)
def short_id(key: str) -> str:
    """80 bits: among a hundred million keys, a collision has odds of one in 200 million."""
    digest = hashlib.sha256(key.encode()).digest()[:10]
    return base64.b32encode(digest).decode().lower()


def mint(kind: str, key: str) -> str:
    return f"<{kind}/{short_id(key)}>"


def path_of(term: str) -> str | None:
    """The path of a minted node that has an address of its own."""
    path = term[1:-1]
    return path if re.fullmatch(r"\w+/[\w-]+", path) else None


def is_reserved(url: str, base_url: str) -> bool:
    """A record that gave such an address for a file could rewrite a node that is not its own."""
    return url.startswith(base_url) and bool(_RESERVED.match(url, len(base_url)))
