"""Values that only Admin files have."""

import re

from graphsvc.mapping.values.base import BadValue, Node, quoted
from graphsvc.sources import oai
from graphsvc.sources.parsing import text_of

# A series has six characters, but the example in Annex 3 has seven.
_SERIES_HANDLE = re.compile(r"RePEc:([a-z]{3}):([a-z0-9]{6,7})", re.I)


def country(node: Node) -> str:
    import pycountry  # it takes a while to load, and only Admin files need it

    value = text_of(node)
    code = value.upper()
    is_code = re.fullmatch("AA|Q[M-Z]|X[A-Z]|ZZ", code) or pycountry.countries.get(alpha_2=code)
    if value and (not is_code or value != code):
        message = f"{quoted(value)} is not an upper-case ISO 3166 code such as FR or GB"
        raise BadValue(message, code if is_code else {"UK": "GB"}.get(code))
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
