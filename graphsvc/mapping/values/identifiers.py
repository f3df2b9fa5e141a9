"""Identifiers of publications, recognised by their value as well as by their stated type."""

import re
from typing import NamedTuple
from urllib.parse import unquote

from stdnum import isbn, issn

from graphsvc.mapping.values.base import BadValue, Node, quoted
from graphsvc.sources.parsing import text_of

_LABELS = {
    "doi": r"(?:(?:https?://)?(?:dx\.|www\.)?doi\.org/|info:doi/|(?:urn:)?doi:? ?)+",
    "issn": r"urn:issn:|[ep]?-?issn:? ?",
    "isbn": r"urn:isbn:|isbn(?:-1[03])?:? ?",
    "handle": r"https?://hdl\.handle\.net/|info:hdl[:/]|hdl: ?",
}
_LABEL = re.compile("|".join(f"(?P<{name}>{form})" for name, form in _LABELS.items()), re.I)
_TYPES = {"hdl": "handle", "eissn": "issn", "pissn": "issn", "issn-l": "issn", "isbn13": "isbn"}
_DOI = re.compile(r"10\.[0-9]{4,9}(?:\.[0-9]+)*/\S+")


class Identifier(NamedTuple):
    given: str
    scheme: str = ""  # doi, issn, isbn or handle, where it is a valid one
    value: str = ""


def identifier(node: Node) -> Identifier | None:
    given = text_of(node)
    if not given:
        return None
    stated = "" if isinstance(node, str) else node.get("type", "").strip().lower()
    if label := _LABEL.match(given):
        scheme, value = label.lastgroup or "", given[label.end() :]
        value = value.partition("?")[0] if given.lower().startswith("http") else value
        value = unquote(value) if given.lower().startswith(("http", "info:")) else value
    else:
        scheme, value = "doi" if _DOI.fullmatch(given) else _TYPES.get(stated, stated), given
    if scheme not in _CLEANERS:
        return Identifier(given)
    if clean := _CLEANERS[scheme](value):
        return Identifier(given, scheme, clean)
    name = scheme if scheme == "handle" else scheme.upper()
    raise BadValue(f"{quoted(given)} is not a valid {name}", Identifier(given))


def _doi(value: str) -> str:
    value = value.rstrip(".,; ").lower()
    return value if _DOI.fullmatch(value) and value.isprintable() else ""


def _number(value: str) -> str:
    """The number without a remark after it, as in `1566-0893 (print)`."""
    return value.partition("(")[0].strip()


def _issn(value: str) -> str:
    valid = issn.is_valid(_number(value)) and value.strip("0- ")
    return str(issn.format(_number(value))) if valid else ""


def _isbn(value: str) -> str:
    return str(isbn.compact(_number(value), convert=True)) if isbn.is_valid(_number(value)) else ""


def _handle(value: str) -> str:
    return value if re.fullmatch(r"[\w.]+/\S+", value) and value.isprintable() else ""


_CLEANERS = {"doi": _doi, "issn": _issn, "isbn": _isbn, "handle": _handle}
