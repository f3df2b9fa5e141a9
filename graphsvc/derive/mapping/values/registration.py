"""Values that describe an organisation: its country, its IDs, its repositories and its series."""

import re
from contextlib import suppress

from graphsvc.derive.mapping.values.base import BadValue, Node, quoted
from graphsvc.derive.mapping.values.text import string
from graphsvc.model.countries import is_country_code
from graphsvc.model.values import Link
from graphsvc.read import oai
from graphsvc.read.credentials import public
from graphsvc.read.parsing import local_name, text_of

# A series has six characters, but the example in Annex 3 has seven.
_SERIES_HANDLE = re.compile(r"RePEc:([a-z]{3}):([a-z0-9]{6,7})", re.I)
_ROR_DIGITS = "0123456789abcdefghjkmnpqrstvwxyz"


def country(node: Node) -> str:
    value = text_of(node)
    code = value.upper()
    is_code = is_country_code(code)
    if value and (not is_code or value != code):
        message = f"{quoted(value)} is not an upper-case ISO 3166 code such as FR or GB"
        raise BadValue(message, code if is_code else {"UK": "GB"}.get(code))
    return value


def ror(node: Node) -> Link | None:
    """An ID of the Research Organization Registry, as an IRI. It ends in two check digits."""
    value = text_of(node)
    found = re.fullmatch(
        rf"(?:(?:https?://)?ror\.org/)?(0[{_ROR_DIGITS}]{{6}})(\d\d)/?", value.lower()
    )
    if not value:
        return None
    if found:
        number = sum(_ROR_DIGITS.index(digit) * 32**n for n, digit in enumerate(found[1][::-1]))
        if 98 - number * 100 % 97 == int(found[2]):
            return Link(f"https://ror.org/{found[1]}{found[2]}")
    raise BadValue(f"{quoted(value)} is not a valid ROR ID, such as https://ror.org/02hpadn98")


def identified_organisation(node: Node) -> tuple[str, str] | None:
    """The name and the ROR ID in an element, if an attribute or a child of it has a ROR ID."""
    if isinstance(node, str):
        return None
    names = [child for child in node if local_name(child).lower().endswith("name")]
    for part in node.iter("*"):
        said = [part.text or "", *map(str, part.values())]
        is_ror = "ror" in map(str.lower, said) or local_name(part) == "RORID"
        for value in (value.strip() for value in said if is_ror or "ror.org/0" in value):
            with suppress(BadValue):
                if id := ror(value):
                    return "" if value == text_of(node) else string([*names, node][0]), str(id)
    return None


def funder_id(node: Node) -> Link | None:
    """A funder's DOI in Crossref's registry, or its ROR ID, as an IRI. Other kinds are left out."""
    value = text_of(node)
    kinds = "" if isinstance(node, str) else " ".join(map(str, node.values())).lower()
    doi = re.search(r"10\.13039/(\d{6,12})\b", value)
    if doi := doi or re.fullmatch(r"(\d{6,12})", value if "crossref" in kinds else ""):
        return Link(f"https://doi.org/10.13039/{doi[1]}")
    return ror(value) if "ror.org/" in value or "ror" in kinds.split() else None


class BaseUrl(str):
    """A repository's public address. `private` is the same with its secrets, for fetching."""

    private: str


def base_url(node: Node) -> BaseUrl:
    value = text_of(node)
    clean = BaseUrl(oai.base_url(value))
    clean.private = value
    if value and not clean:
        raise BadValue(f"{quoted(public(value))} is not an absolute http(s) address")
    if value.endswith("?"):
        raise BadValue(f"{quoted(public(value))} ends in '?'; remove it", clean)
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
