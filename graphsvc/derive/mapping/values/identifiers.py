"""Identifiers of publications, recognised by their value as well as by their stated type."""

import re
from contextlib import suppress
from urllib.parse import quote, unquote

from stdnum import isbn, issn

from graphsvc.derive.mapping.values.base import BadValue, Node, quoted
from graphsvc.derive.mapping.values.url import link
from graphsvc.model.iris import doi_link
from graphsvc.model.values import Identifier, Link
from graphsvc.read.parsing import Element, local_name, text_of

# The property under which each kind of identifier stands on an item.
PROPERTIES = {name: f"bibo:{name}" for name in ("doi", "issn", "isbn", "handle", "pmid")} | {
    "pmcid": "gs:pmcid",
    "arxiv": "gs:arxivId",
    "scopus": "gs:scopusId",
    "wos": "gs:wosId",
}
_LABELS = {
    "doi": r"(?:(?:https?://)?(?:dx\.|www\.)?doi\.org/|info:doi/|(?:urn:)?doi ?[:/]? ?)+",
    "issn": r"urn:issn:|(?:[ep]|print |online )?-?issn(?:-[lep])? ?[:/]? ?",
    "isbn": r"urn:isbn:|e?-?isbn(?:-1[03])? ?[:/]? ?",
    "handle": r"https?://hdl\.handle\.net/|info:hdl[:/]|(?:urn:)?hdl[:/] ?",
    "pmcid": r"pmc(?:id)? ?[:/] ?|(?=PMC\d+$)|https?://[\w.]*ncbi\.nlm\.nih\.gov/(?:pmc/)?articles/",
    "pmid": r"(?:info:)?pmid ?[:/]? ?|pubmed ?(?:id)? ?[:/] ?"
    r"|https?://(?:pubmed\.ncbi\.nlm\.nih\.gov|[\w.]*ncbi\.nlm\.nih\.gov/pubmed)/",
    "arxiv": r"(?:info:)?arxiv ?[:/] ?|https?://(?:\w+\.)?arxiv\.org/abs/",
    "scopus": r"scopus(?:[ _]?e?id)? ?[:/] ?|(?:eid ?[:=] ?)?(?=2-s2\.0-)",
    "wos": r"(?:ut[ _]?)?(?:wos|isi)(?:id)? ?[:/] ?",
}
_LABEL = re.compile(
    "(?:info:eu-repo/semantics/altIdentifier/)?(?:"
    + "|".join(f"(?P<{name}>{form})" for name, form in _LABELS.items())
    + ")",
    re.I,
)
_OTHER_NAMES = {
    "handle": "hdl",
    "isbn": "isbn13",
    "issn": "eissn pissn lissn issn-l e-issn",
    "pmid": "pubmed pubmedid pubmed-id medline",
    "pmcid": "pmc",
    "arxiv": "arxivid",
    "scopus": "scopusid scopus-id eid scp-number",
    "wos": "isi isiid isi-number ut wosid wos-id",
}
_TYPES = {name: scheme for scheme, others in _OTHER_NAMES.items() for name in others.split()}
# For each index, the form of its numbers, and what stands before the group in the usual spelling.
_OF_INDEXES = {
    "pmid": (r"(\d{1,9})/?", ""),
    "pmcid": (r"(?:PMC)?(\d{4,9})/?", "PMC"),
    "arxiv": (r"(\d{4}\.\d{4,5}|[a-z.-]+/\d{7})(?:v\d+)?(?: ?\[.*\])?", ""),
    "scopus": (r"(?:2-s2\.0-)?(\d{9,12})", "2-s2.0-"),
    "wos": (r"(?:WOS:)?([0-9A-Z]{15})", ""),
}
_ISSN = re.compile(r"([0-9]{4})-([0-9]{3}[0-9X])(?: ?\(\w+\))?", re.I)
_ISBN = re.compile(r"97[89](?:-?[0-9]){10}(?: ?\([\w .]+\))?")
_EU_REPO_RELATION = re.compile(r"^info:eu-repo/semantics/(?:dataset|reference)/(?:p?url/)?", re.I)
_HANDLES = "https://hdl.handle.net/"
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
    if scheme in _OF_INDEXES:
        form, start = _OF_INDEXES[scheme]
        number = re.fullmatch(form, value, re.I | re.A)
        return Identifier(given, scheme, start + number[1]) if number else Identifier(given)
    if scheme not in _CLEANERS:
        return Identifier(given)
    if clean := _CLEANERS[scheme](value):
        return Identifier(given, scheme, clean)
    name = scheme if scheme == "handle" else scheme.upper()
    raise BadValue(f"{quoted(given)} is not a valid {name}", Identifier(given))


def value_as(scheme: str, text: str) -> str:
    """The text as a clean identifier of this scheme, such as "doi"; empty if it is not one."""
    with suppress(BadValue):
        if (found := identifier(text)) and found.scheme == scheme:
            return found.value
    return ""


def address(node: Node) -> Link | None:
    """The address of something else: that of its DOI or handle, or else its URL."""
    given = _EU_REPO_RELATION.sub("", text_of(node))
    with suppress(BadValue):
        found = identifier(node if given == text_of(node) else given)
        if found and (resolved := at_resolver(found)):
            return resolved
    return link(given)


def at_resolver(id: Identifier) -> Link | None:
    if id.scheme == "handle":
        return link(_HANDLES + quote(id.value))
    return Link(doi_link(id.value)) if id.scheme == "doi" else None


def is_at_a_resolver(url: str) -> bool:
    return url.startswith((doi_link(""), _HANDLES))


def _stated_type(element: Element) -> str:
    """The type from `type` (MODS), `identifierType` and the like (DataCite), or the tag name."""
    types = (value for name, value in element.items() if name.endswith(("type", "dentifierType")))
    name = local_name(element).lower().rpartition(".")[2]
    return next(types, name if name in PROPERTIES or name in _TYPES else "").strip().lower()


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
