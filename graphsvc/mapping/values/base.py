"""What all value types share."""

from typing import NamedTuple, TypeAlias

from graphsvc.reading.parsing import Element

Node: TypeAlias = Element | str


class BadValue(ValueError):
    """A value is not what its field needs. `salvage` is the part that can still be used."""

    def __init__(self, problem: str, salvage: object = None) -> None:
        super().__init__(problem)
        self.salvage = salvage


class Text(NamedTuple):
    value: str
    language: str = ""


class Link(str):
    """A valid absolute IRI."""

    __slots__ = ()


class LocalLink(NamedTuple):
    """The address of a page or an image in one language."""

    link: Link
    language: str


def quoted(value: str) -> str:
    return repr(value if len(value) <= 80 else value[:77] + "...")
