"""An item as bytes: MessagePack, in which a field is known by its position and no class is named.

The catalog stores items so. Raise `REVISION` in the snapshot's manifest when a field is added.
"""

from collections.abc import Callable
from typing import Any

from msgspec import msgpack

from graphsvc.model.item import Item, Venue
from graphsvc.model.values import Date, Link, LocalLink, PropertyValue, RichText, Term, Text

# A property may have a value of any of these types, so each is stored after its type's word.
_WORDS: dict[type, str] = {
    Link: "link",
    LocalLink: "local link",
    Text: "text",
    RichText: "rich text",
    Date: "date",
    Term: "term",
}
_READERS: dict[str, Callable[[Any], object]] = {
    **{word: getattr(kind, "_make", kind) for kind, word in _WORDS.items()},
    "local link": lambda stored: LocalLink(Link(stored[0]), stored[1]),
}
_encode = msgpack.Encoder(enc_hook=str).encode  # a `Link` is stored as a string
_decode = msgpack.Decoder(Item, dec_hook=lambda kind, value: kind(value)).decode


def pack_item(item: Item | None) -> bytes:
    return _encode(_with_values(item, _tagged)) if item else b""


def unpack_item(packed: bytes) -> Item:
    return _with_values(_decode(packed), _untagged)


def _tagged(values: list[PropertyValue]) -> list[PropertyValue]:
    return [
        (name, (word, value) if (word := _WORDS.get(type(value))) else value)
        for name, value in values
    ]


def _untagged(values: list[PropertyValue]) -> list[PropertyValue]:
    return [
        (name, _READERS[value[0]](value[1]) if type(value) is list else value)
        for name, value in values
    ]


def _with_values(item: Item, convert: Callable[[list[PropertyValue]], list[PropertyValue]]) -> Item:
    """The item with the properties of itself and of all its parts converted."""

    def venue(one: Venue) -> Venue:
        return one._replace(within=list(map(venue, one.within)), statements=convert(one.statements))

    return item._replace(
        signatures=[
            s._replace(statements=convert(s.statements)) if s.statements else s
            for s in item.signatures
        ],
        venues=list(map(venue, item.venues)),
        files=[file._replace(statements=convert(file.statements)) for file in item.files],
        statements=convert(item.statements),
    )
