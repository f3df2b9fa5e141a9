"""An item as the provider keeps it: all that its record in any format is written from."""

import io
import pickle
from collections.abc import Sequence
from hashlib import blake2b
from typing import NamedTuple

from graphsvc import clock
from graphsvc.archive.records import pack, unpack
from graphsvc.mapping.access import embargo_end, is_open_today
from graphsvc.mapping.item import Item, ObjectFile, Provenance, Venue
from graphsvc.mapping.values.base import Text
from graphsvc.mapping.values.citations import SERIES

# Raise this when a change to the code gives out other records, so that all datestamps move.
REVISION = 1


class Offer(NamedTuple):
    item: Item
    is_open: bool  # today, so also after an embargo
    opens: str  # the day on which the next embargo ends, if any

    def packed(self) -> tuple[bytes, bytes]:
        """The offer as it is stored, and a digest that changes whenever its records do."""
        pickler = pickle.Pickler(out := io.BytesIO(), protocol=5)
        pickler.fast = True  # so that equal offers give equal bytes, whatever objects they share
        pickler.dump(self)
        digest = blake2b(out.getvalue(), digest_size=8, salt=REVISION.to_bytes(4)).digest()
        return pack(out.getvalue()), digest


def unpacked(packed: bytes) -> Offer:
    offer: Offer = pickle.loads(unpack(packed))
    return offer


def offer_of(
    item: Item, identifier: str, base_url: str, received: str, series: Sequence[str]
) -> Offer:
    """An item's offer. A record that came from no base URL has no provenance of ours.

    `series` are the names of those that an Admin file puts it in. The record's own take precedence.
    """
    if all(venue.rdf_class != SERIES for venue in item.venues):
        fed = (Venue(SERIES, Text(name), [], [], []) for name in series)
        item = item._replace(venues=[*item.venues, *fed])
    stamp = item.datestamp.to_the_day if item.datestamp else received
    ours = [Provenance(received, True, base_url, identifier, stamp, item.namespace)] * bool(
        base_url
    )
    parts: list[ObjectFile | Item] = [*item.files] or [item]
    ends = (embargo_end(part.statements) for part in parts)
    return Offer(
        item._replace(
            signatures=[signature._replace(mailboxes=()) for signature in item.signatures],
            provenance=(*ours, *item.provenance),
        ),
        any(map(is_open_today, parts)),
        min((end for end in ends if end > clock.stamp()[:10]), default=""),
    )
