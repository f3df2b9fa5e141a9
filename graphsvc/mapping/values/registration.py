"""Values that only Admin files have."""

import re

from graphsvc.mapping.values.base import BadValue, Node, quoted
from graphsvc.sources import oai
from graphsvc.sources.parsing import text_of

_SERIES_HANDLE = re.compile(r"RePEc:([a-z]{3}):([a-z0-9]{6})", re.I)


def country(node: Node) -> str:
    value = text_of(node)
    if value and not re.fullmatch("[A-Z]{2}", value):
        salvage = value.upper() if re.fullmatch("[A-Za-z]{2}", value) else None
        raise BadValue(f"{quoted(value)} is not an upper-case ISO 3166 code such as FR", salvage)
    return value


def base_url(node: Node) -> str:
    value = text_of(node)
    clean = oai.base_url(value)
    if value and not clean:
        raise BadValue(f"{quoted(value)} is not an absolute http(s) address")
    if value.endswith("?"):
        raise BadValue(f"{quoted(value)} ends in '?'; remove it", clean)
    return clean


def series_handle(node: Node) -> str:
    value = text_of(node)
    found = _SERIES_HANDLE.fullmatch(value)
    if value and not found:
        raise BadValue(
            f"{quoted(value)} is not a series handle; write RePEc:, three letters, a colon"
            " and six letters or digits",
            value,
        )
    return f"RePEc:{found[1].lower()}:{found[2].lower()}" if found else ""


def verbatim(node: Node) -> str:
    """Text whose line breaks matter."""
    return (node if isinstance(node, str) else "".join(node.itertext())).strip()
