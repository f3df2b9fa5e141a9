"""The parts of an item that its JEL codes are suggested from, and the codes that it states."""

from hashlib import blake2b
from typing import NamedTuple, Self

from graphsvc.derive.mapping.values.subjects import JEL
from graphsvc.model.item import Item
from graphsvc.model.values import RichText, Text

_LONGEST = 10_000  # characters of an abstract


class Paper(NamedTuple):
    title: str
    abstract: str = ""
    keywords: str = ""
    venue: str = ""

    @classmethod
    def of(cls, item: Item) -> Self:
        said = (value for name, value in item.statements if name == "dcterms:abstract")
        return cls(
            item.title.text.value,
            " ".join(text.value for text in said if isinstance(text, Text | RichText))[:_LONGEST],
            "; ".join(subject.label.value for subject in item.subjects if subject.scheme != JEL),
            "; ".join(venue.title.value for venue in item.venues if venue.title),
        )

    def digest(self) -> str:
        return blake2b("\n".join(self).encode(), digest_size=8).hexdigest()


def jel_codes_of(item: Item) -> set[str]:
    return {subject.code for subject in item.subjects if subject.scheme == JEL}
