"""Identifiers of people: DAI, ORCID, ISNI and the RePEc Short-ID."""

import re

from stdnum import isni

from graphsvc.derive.mapping.values.base import BadValue, Node, quoted
from graphsvc.model.names import PersonId
from graphsvc.read.parsing import local_name, text_of

_DUTCH = "info:eu-repo/dai/nl"
_NATIONAL = re.compile(r"info:eu-repo/dai/([a-z]{2})/+(.+)", re.I)
_SIXTEEN_DIGITS = re.compile(r"(?<![0-9])(?:[0-9]{4}[- ]?){3}[0-9]{3}[0-9X](?![0-9/]|/.)", re.I)
_HAS_AUTHORITY = re.compile(r"https?://[^/]+/.|(?:info|urn):.|[\w-]+(?:\.[\w-]+)+/.", re.I)


def person_id(node: Node) -> PersonId | None:
    """Read a `nameIdentifier` or an IRI. Returns None for a scheme that is not supported."""
    value = text_of(node)
    kind = _attribute(node, "type", "nameIdentifierScheme").lower()
    authority = _attribute(node, "typeURI")
    if not kind and not isinstance(node, str) and local_name(node).isupper():
        kind = local_name(node).lower()  # CERIF has <ORCID>, <ISNI> and <DAI>
    if not value:
        return None
    hints = f"{kind} {authority} {_attribute(node, 'authority')} {value}"
    if international := _orcid_or_isni(hints, value):
        return international
    if kind == "repec":
        return short_id(value)
    if country := re.fullmatch(r"dai[-_]([a-z]{2})", kind):
        return _dai(f"info:eu-repo/dai/{country[1]}", value)
    if "dai" in re.split(r"\W+", f"{kind} {authority} {value}".lower()):
        return _dai(authority, value)
    return None


def dai(node: Node) -> PersonId | None:
    """An entry of a `daiList`, in any of its four encodings, or a scholar's identifier."""
    value = text_of(node)
    authority = "" if isinstance(node, str) else node.get("authority", "").strip()
    if not value:
        return None
    return _orcid_or_isni(f"{authority} {value}", value) or _dai(authority, value)


def short_id(node: Node) -> PersonId | None:
    """Read a RePEc Short-ID, given alone or at the end of a person's RePEc handle or URL."""
    value = text_of(node)
    found = re.search(r"(?:^|[:/])(p[a-z]{2}[0-9]{1,6})(?:\.html|/)?$", value.lower())
    if value and not found:
        raise BadValue(f"{quoted(value)} is not a RePEc Short-ID such as pab123")
    return PersonId("repec", found[1]) if found else None


def cris_id(node: Node) -> PersonId | None:
    """The number of a person's record in a CRIS. It means nothing in another repository."""
    return PersonId("cris", value) if (value := text_of(node)) else None


def _attribute(node: Node, *names: str) -> str:
    values = () if isinstance(node, str) else filter(None, map(node.get, names))
    return next(iter(values), "").strip()


def _orcid_or_isni(hints: str, value: str) -> PersonId | None:
    scheme = re.search(r"\b(orcid|isni)\b", hints.lower())
    if not scheme:
        return None
    found = _SIXTEEN_DIGITS.search(value.rstrip("/"))
    if not found or not isni.is_valid(found[0]):  # an ORCID iD has the check digit of an ISNI
        raise BadValue(f"{quoted(value)} is not a valid {scheme[1].upper()}")
    digits = isni.compact(found[0])
    if scheme[1] == "isni":
        return PersonId("isni", f"https://isni.org/isni/{digits}")
    return PersonId("orcid", "https://orcid.org/" + "-".join(re.findall("....", digits)))


def _dai(authority: str, value: str) -> PersonId:
    if not _HAS_AUTHORITY.match(value):
        if not authority:
            raise BadValue(f"the DAI {quoted(value)} has no authority; write it as authority/id")
        value = f"{authority.rstrip('/')}/{value.lstrip('/')}"
    if national := _NATIONAL.fullmatch(value):
        authority, number = f"info:eu-repo/dai/{national[1].lower()}", national[2]
        if authority == _DUTCH:
            number = number.upper().lstrip("0").zfill(9)
        value = f"{authority}/{number}"
    if not value.rpartition("/")[2].strip("0"):
        raise BadValue(f"the DAI {quoted(value)} is a placeholder")
    return PersonId("dai", value)
