"""The identifiers that stand in an affiliation or beside a funder, and the text without them."""

import re

from graphsvc.derive.mapping.values.text import folded

_ID = re.compile(r"https://ror\.org/0[a-z0-9]{8}\b|https://doi\.org/10\.13039/\d+")


def identifiers_in(text: str) -> list[str]:
    """ROR IDs and funder DOIs, as IRIs."""
    return _ID.findall(text)


def name_in(text: str) -> str:
    return _ID.sub("", text).strip(" ,;") or text


def key_of(text: str) -> str:
    """A decision on an affiliation holds for all that have its key."""
    return folded(name_in(text))
