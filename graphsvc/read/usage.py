"""Usage events: OpenURL ContextObjects, as the Knowledge Exchange guidelines profile them."""

import hashlib
import re
from datetime import UTC, datetime
from functools import lru_cache
from typing import NamedTuple

from graphsvc.read import oai
from graphsvc.read.documents import BrokenRecord, Record
from graphsvc.read.parsing import Element, local_name, text_of

DOWNLOAD, VIEW, UNSTATED = "download", "view", ""
_ROOTS = ("context-objects", "context-object")
_PREFIX = re.compile("swup|ctx", re.I)
_LONGEST_TEXT, _MOST_REFERENTS = 2000, 5


class Event(NamedTuple):
    target: str  # the identifiers of the requested resource, one per line, URLs first
    kind: str
    user: bytes  # a digest of the requester, or of the event's identity if it names no requester
    time: int
    agent: str


@lru_cache(maxsize=64)
def is_prefix(prefix: str) -> bool:
    return bool(_PREFIX.search(prefix))


def is_usage(record: Record | BrokenRecord) -> bool:
    if is_prefix(record.envelope.prefix):
        return True
    if isinstance(record, BrokenRecord):
        return b"context-object" in record.received[:4096]
    metadata = oai.metadata_of(record.element)
    return metadata is not None and local_name(metadata) in _ROOTS


def events_in(record: Element, identity: str) -> tuple[list[Event], list[str]]:
    """The usable events, and what is wrong with the others. No message names a requester."""
    events, problems = [], []
    for number, element in enumerate(record.iter("{*}context-object"), 1):
        try:
            events.append(_event(element, f"{identity} {number}"))
        except ValueError as error:
            problems.append(f"usage event {number} {error}")
    return events, problems or (["the usage record has no context-object"] if not events else [])


def _event(element: Element, identity: str) -> Event:
    referents: set[str] = set()
    requesters: set[str] = set()
    kind, agent = UNSTATED, ""
    for part in element.iterchildren("{*}*"):
        match local_name(part):
            case "referent":
                referents.update(_identifiers(part))
            case "requester":
                requesters.update(_identifiers(part))
                agents = part.iter("{*}user-agent", "{*}userAgent")
                agent = next(map(text_of, agents), "")[:_LONGEST_TEXT]
            case "service-type":
                kind = kind or _kind(part)
    if not referents:
        raise ValueError("has no referent/identifier")
    in_order = sorted(referents, key=lambda name: (not name.lower().startswith("http"), name))
    user = [*sorted(requesters), agent] if requesters else [element.get("identifier") or identity]
    digest = hashlib.blake2b("\n".join(user).encode(), digest_size=8).digest()
    return Event("\n".join(in_order[:_MOST_REFERENTS]), kind, digest, _time(element), agent)


def _identifiers(part: Element) -> list[str]:
    found = map(text_of, part.iterchildren("{*}identifier"))
    return [text[:_LONGEST_TEXT] for text in found if text]


def _time(element: Element) -> int:
    try:
        moment = datetime.fromisoformat(element.get("timestamp", "").strip().upper())
    except ValueError:
        raise ValueError("has no timestamp in ISO 8601") from None
    if not 1990 <= moment.year < 2100:
        raise ValueError("has a timestamp that is not believable")
    return int((moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp())


def _kind(service: Element) -> str:
    """Download or view, read from an info:eu-repo term or an OpenURL scholarly service type."""
    for element in service.iter("{*}*"):
        text = (element.text or "").strip().lower()
        word = local_name(element).lower() if text in ("yes", "true") else text.rpartition("/")[2]
        if word in ("objectfile", "fulltext"):
            return DOWNLOAD
        if word in ("descriptivemetadata", "metadataview", "abstract", "humanstartpage"):
            return VIEW
    return UNSTATED
