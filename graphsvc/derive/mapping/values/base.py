"""What all value types share."""

from typing import TypeAlias

from graphsvc.read.parsing import Element

Node: TypeAlias = Element | str


class BadValue(ValueError):
    """A value is not what its field needs. `salvage` is the part that can still be used."""

    def __init__(self, problem: str, salvage: object = None) -> None:
        super().__init__(problem)
        self.salvage = salvage


def quoted(value: str) -> str:
    return repr(value if len(value) <= 80 else value[:77] + "...")
