"""Identifiers of publications, recognised by their value as well as by their stated type."""

import re
from urllib.parse import unquote

from stdnum import isbn, issn

from graphsvc.derive.mapping.values.base import BadValue, Node, quoted
from graphsvc.model.values import Identifier
from graphsvc.read.parsing import Element, local_name, text_of

_LABELS = {
    "doi": r"(?:(?:https?://)?(?:dx\.|www\.)?doi\.org/|info:doi/|(?:urn:)?doi ?[:/]? ?)+",
    "issn": r"urn:issn:|(?:[ep]|print |online )?-?issn(?:-[lep])? ?[:/]? ?",
    "isbn": r"urn:isbn:|e?-?isbn(?:-1[03])? ?[:/]? ?",
    "handle": r"https?://hdl\.handle\.net/|info:hdl[:/]|(?:urn:)?hdl[:/] ?",
}
_LABEL = re.compile(
    "(?:info:eu-repo/semantics/altIdentifier/)?(?:"
    + "|".join(f"(?P<{name}>{form})" for name, form in _LABELS.items())
    + ")",
    re.I,
)
_TYPES = {"hdl": "handle", "isbn13": "isbn"} | dict.fromkeys(
    ("eissn", "pissn", "lissn", "issn-l", "e-issn"), "issn"
)
_ISSN = re.compile(r"([0-9]{4})-([0-9]{3}[0-9X])(?: ?\(\w+\))?", re.I)
_ISBN = re.compile(r"97[89](?:-?[0-9]){10}(?: ?\([\w .]+\))?")
_DOI = re.compile(r"10\.[0-9]{4,9}(?:\.[0-9]+)*/\S+")


def identifier(node: Node) -> Identifier | None:
    given = text_of(node)
    if not given:
        return None
    stated = "" if isinstance(node, str) else _stated_type(node)
    if label := _LABEL.match(given):
        scheme, value = label.lastgroup or "", given[label.end() :]
        value = value.partition("?")[0] if given.lower().startswith("http") else value
        value = unquote(value) if given.lower().startswith(("http", "info:")) else value
    elif _DOI.fullmatch(given):
        scheme, value = "doi", given
    else:
        scheme, value = _TYPES.get(stated, stated) or _bare_number(given), given
    if scheme not in _CLEANERS:
        return Identifier(given)
    if clean := _CLEANERS[scheme](value):
        return Identifier(given, scheme, clean)
    name = scheme if scheme == "handle" else scheme.upper()
    raise BadValue(f"{quoted(given)} is not a valid {name}", Identifier(given))


def _stated_type(element: Element) -> str:
    """The type from `type` (MODS), `identifierType` and the like (DataCite), or the tag name."""
    types = (value for name, value in element.items() if name.endswith(("type", "dentifierType")))
    name = local_name(element).lower().rpartition(".")[2]
    return next(types, name if name in _CLEANERS or name in _TYPES else "").strip().lower()


def bare_issn(value: str) -> bool:
    """Whether an unlabelled value is an ISSN, and not a year range that passes the checksum."""
    found = _ISSN.fullmatch(value)
    return bool(found and _issn(value) and not "1800" < found[1] < found[2] < "2100")


def _bare_number(value: str) -> str:
    return "issn" if bare_issn(value) else "isbn" if _ISBN.fullmatch(value) and _isbn(value) else ""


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
